"""Lesson 13's predictions, in real JupyterLab. test_predictions.py explains the form."""

import re

import numpy as np
import pytest

pytestmark = pytest.mark.usefixtures("close_the_last_lesson")


def broken_by(you):
    """Return the size of the worst violation, from the sentence under the charts."""
    lead, _, fault = you.text("message").partition("fails the audit:")
    assert "No particle of this swarm was ever feasible" in lead
    return float(re.search(r"([\d.e-]+) MW(?:th)? (?:too|outside|below|above)", fault)[1])


def gaps_of_each_seed(you):
    gaps = []
    for seed in range(5):
        you.step_to("seed", seed)
        gaps.append(you.gap(80))
    return np.array(gaps)


def test_13a_no_weight_is_feasible_under_a_penalty(you):
    you.asks("Watch the opening run, where **F** is 0.5.")
    you.claims("**It comes close.**", "breaks no rule by as much as 1 MW or MWth")
    assert you.value("F") == 0.5 and 1e-6 < broken_by(you) < 1
    assert you.spread(80) < you.spread(0) / 5

    you.asks("Set **F** to 0.1")
    you.slide("F", 0.1)
    you.claims("**It freezes, far from feasible.**")
    assert broken_by(you) > 1 and you.spread(80) < 0.1

    you.asks("Set **F** to 1.5")
    you.step_to("F", 1.5)
    you.claims("**It does not gather**")
    assert broken_by(you) > 1 and you.spread(80) > 20


def test_13b_longer_steps_avoid_the_trap(you):
    you.asks("Set **F** to 0.3, and try each **seed**.")
    you.step_to("F", 0.3)
    you.claims("**Nearly always in the trap**, at 26.9 $/h. The dots close up there")
    assert np.sum(abs(gaps_of_each_seed(you) - 26.9) < 0.2) >= 4 and you.spread(80) < 1

    you.asks("Set **F** to 0.8, and try them again.")
    you.step_to("F", 0.8)
    you.claims("**Usually below the trap**, and often within 1 $/h of the optimum.")
    gaps = gaps_of_each_seed(you)
    assert np.sum(gaps < 26.8) >= 3 and np.sum(gaps < 1) >= 2 and np.sum(gaps < 0.01) <= 2
