"""Lesson 10's last exercise, which flies a reader's rule at full size."""

from support.velocity_rules import fifteen_of_fifty, one_row, row_for_each, whole_arrays

from chped_lib.exercises import check


def test_the_checker_judges_a_rule_on_the_stated_task_however_it_is_written():
    verdicts = [check("own-rule", rule) for rule in (whole_arrays, one_row, row_for_each)]
    assert verdicts[0] and verdicts[0] == verdicts[1] == verdicts[2]
    assert check("own-rule", fifteen_of_fifty)


def test_the_checker_quotes_the_line_that_fails():
    def sixty(velocity, position, own_best, swarm_best, rng):
        return position[60]

    message = check("own-rule", sixty).message
    assert "With 50 particles and 8 variables" in message and "`return position[60]`" in message
