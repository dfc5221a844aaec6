"""`compare`: whether two methods really differ. docs/method.md gives the mathematics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ChpedError, listed, number
from chped_lib.exact.target import usual_reach
from chped_lib.study.statistics import (
    UNEQUAL_HANDLING,
    costs_of,
    errors_behind,
    handling_behind,
    method_behind,
    objective_behind,
    ranked,
    scale_behind,
)
from chped_lib.study.trials import Trials

SIGNIFICANT, DEVIATIONS = 0.05, 1.96  # two ways to say 95%
SHUFFLES = 9999
LARGE = 0.5  # trials that cannot rule out an effect this large are too few


@dataclass(frozen=True, repr=False)
class Comparison(ShownAsTable):
    """Every trial of one method, set against every trial of another.

    `wins`, `ties` and `losses` are shares of those pairs, from the first method's side. `effect`
    is wins − losses (Cliff's delta). `p_value` is from a two-sided permutation test of that effect;
    0.0002 is the least it can be. The 95% `interval` leaves out 0 just when p is under 0.05.
    """

    wins: float
    ties: float
    losses: float
    effect: float
    interval: tuple[float, float]
    p_value: float
    sentence: str
    names: tuple[str, str]
    _ties: str = ""  # for a function, what counted as one

    def _table(self) -> Table:
        shares = (f"{share:.1%}" for share in (self.wins, self.ties, self.losses))
        effect = f"{fixed(self.effect, 2)} ({_in_words(self.interval)})"
        better = "lower" if self._ties else "cheaper"
        header = [f"First {better}", "Tied", f"Second {better}", "Effect (95% interval)", "p"]
        close = abs(self.p_value - SIGNIFICANT) < 0.001  # rounding must not move p across the line
        row = [*shares, effect, f"{self.p_value:.{4 if close else 2}g}"]
        notes = [self.sentence, self._ties] if self._ties else [self.sentence]
        return Table(", against ".join(self.names), header, [row], notes, labels=0)


def compare(
    first: Trials | ArrayLike,
    second: Trials | ArrayLike,
    *,
    names: Sequence[str] | None = None,
    tolerance: float | None = None,
) -> Comparison:
    """Test whether one method tends to end cheaper. Costs within the tolerance are ties.

    >>> compare([1.0] * 20, [1.004] * 20).ties
    1.0
    """
    a, b = (ranked(costs_of(trials)) for trials in (first, second))
    if min(len(a), len(b)) < 2:
        raise ChpedError("a method has only one trial, which is too few; give two or more of each.")
    if names is not None and (isinstance(names, str) or len(listed(names, "names")) != 2):
        raise ChpedError(f'names is {names!r}; give two, as ("mine", "theirs").')
    usual = method_behind(first) or "the first", method_behind(second) or "the second"
    objective, rival = objective_behind(first, second), objective_behind(second)
    if objective and rival and objective.name != rival.name:
        usual = f"{usual[0]} on {objective.name}", f"{usual[1]} on {rival.name}"
    one, other = map(str, usual if names is None else names)
    both, pairs = np.concatenate([a, b]), len(a) * len(b)
    if tolerance is None:
        tolerance = usual_reach(float(both.min()), scale_behind(first, second))
    margin = number(tolerance, "tolerance", low=0)

    def beaten(costs: Array, rivals: Array) -> Array:
        """How many rivals each cost beats by more than the tolerance."""
        return len(rivals) - np.searchsorted(np.sort(rivals), costs + margin, "right") * 1.0

    # Score each trial by its wins less its losses against all trials. Pairs within one method
    # cancel, so the first method's total score is its wins less its losses against the second.
    scores = beaten(both, both) - np.searchsorted(np.sort(both + margin), both, "left")
    totals, seen = _dealt_again(scores, len(a)), scores[: len(a)].sum()
    p_value = min(1.0, 2 * float(min(np.mean(totals <= seen), np.mean(totals >= seen))))
    by_chance = float(totals[:SHUFFLES].std()) / pairs

    won, lost = float(beaten(a, b).sum()), float(beaten(b, a).sum())
    effect, fewest = (won - lost) / pairs, min(len(a), len(b))
    interval = _interval(effect, (won + lost) / pairs, by_chance, fewest, p_value < SIGNIFICANT)
    fits = f"a true effect anywhere from {_in_words(interval)} would fit them"
    if p_value < SIGNIFICANT:
        better, task = ("lower", "function") if objective else ("cheaper", "plant, demand")
        sentence = (
            f"In these trials {one if won > lost else other} tends to end {better}, by more "
            f"than chance would explain. That holds for this {task} and budget only."
        )
    elif max(map(abs, interval)) >= LARGE:
        sentence = f"There are too few trials to tell: {fits}. Run more."
    else:
        seen = "no difference" if won == lost else "no more difference than chance could explain"
        sentence = f"These trials show {seen}. That does not prove there is none: {fits}."
    if len(set(handling_behind(first, second))) > 1:
        sentence += f" {UNEQUAL_HANDLING}"
    for name, trials in ((other, second), (one, first)):
        if errors := errors_behind(trials):
            sentence = (
                f"{name} lost {errors} to errors, which rank last. Mend that first. {sentence}"
            )
    shares = won / pairs, (pairs - won - lost) / pairs, lost / pairs
    ties = f"Values within {margin:g} of each other are tied." if objective else ""
    return Comparison(*shares, effect, interval, p_value, sentence, (one, other), ties)


def _dealt_again(scores: Array, count: int) -> Array:
    """Return the totals that chance could deal the first method, with the real one among them.

    SciPy's `permutation_test` does the same, but an exercise needs this where SciPy is missing.
    """
    if math.comb(len(scores), count) <= SHUFFLES:
        return np.array([sum(hand) for hand in combinations(scores, count)])
    rng = np.random.default_rng(0)
    shuffled = [rng.permutation(scores)[:count].sum() for _ in range(SHUFFLES)]
    return np.array([*shuffled, scores[:count].sum()])


def _interval(
    effect: float, untied: float, by_chance: float, trials: int, significant: bool
) -> tuple[float, float]:
    """Return the true effects that could well have given the one seen, after Wilson's interval.

    A pair scores +1, 0 or −1, so its variance is the share that is untied, less the effect squared.
    `by_chance` is the effect's deviation if the methods are alike, and sets the width at zero.
    """
    width = DEVIATIONS * by_chance
    # The normal curve is only a guide. Where the two disagree about zero, the test is right.
    width = min(width, 0.99 * abs(effect)) if significant else max(width, 1.01 * abs(effect))
    true = np.append(np.arange(-10_000, 10_001) / 10_000, effect)
    wilsons = DEVIATIONS**2 / trials
    stretch = np.full_like(true, width**2 / untied if untied else wilsons)
    # Chance says least about large effects, so on the side away from zero be no bolder than Wilson.
    stretch = np.where(true * effect > effect**2, np.maximum(stretch, wilsons), stretch)
    fitting = true[(effect - true) ** 2 <= stretch * (np.maximum(untied, abs(true)) - true**2)]
    return float(fitting.min()), float(fitting.max())


def _in_words(interval: tuple[float, float]) -> str:
    """Show enough decimals to tell on which side of zero each end lies."""
    return " to ".join(fixed(end, 4 if 0 < abs(end) < 0.005 else 2) for end in interval)
