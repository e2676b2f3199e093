"""Checks for the exercises of notebook 02."""

import math
from itertools import product
from typing import Any

import numpy as np

from bootlib.course.checks import Wrong, check, number


@check
def by_hand(once: Any, twice: Any) -> str:
    """Exercise 1: (3), from the averages 10, 10.6 and 11.3 at the three levels."""
    once, twice = number(once, "`once`"), number(twice, "`twice`")
    levels = [10, 10.6, 11.3]
    line, parabola = (np.polyval(np.polyfit(range(k + 1), levels[: k + 1], k), -1) for k in (1, 2))
    if math.isclose(once, levels[1]):
        raise Wrong(
            "`once` is the average replicate, which has more bias still. Step the other way."
        )
    if math.isclose(once, levels[0] - line):
        raise Wrong("`once` is the estimated bias. Subtract it from the estimate.")
    if not math.isclose(once, line):
        raise Wrong("For `once`, find the step from level 0 to level 1, and take it backwards.")
    if math.isclose(twice, 2 * line - levels[0]) or math.isclose(twice, line - 0.7):
        raise Wrong("`twice` removes the bias two times over. Only the bias of `once` is left.")
    if math.isclose(twice, 2 * line - parabola):
        raise Wrong("`twice` moves the wrong way. If the steps grow, the one before was smaller.")
    if not math.isclose(twice, parabola):
        raise Wrong("For `twice`, weight the three levels as in (3).")
    return "The second correction is a small adjustment to the first."


@check
def triple_weights(answer: Any) -> str:
    """Exercise 2: the weights of levels 0 to 3 in a third correction."""
    if np.shape(answer) != (4,):
        raise Wrong("Give four weights: for the sample, and for each of three levels below it.")
    weights = np.array([number(w, "Each weight") for w in answer])
    # Row k asks that the weights carry level**k back to level -1.
    truth = np.linalg.solve(np.vander(np.arange(4), increasing=True).T, (-1) ** np.arange(4))
    if np.allclose(weights, truth):
        return "These carry any cubic back one level exactly."
    if np.allclose(weights[::-1], truth):
        raise Wrong("The order is reversed: begin with the weight of the estimate itself.")
    if not math.isclose(weights.sum(), 1):
        raise Wrong("With no bias all four levels are equal, so the weights must add up to 1.")
    raise Wrong("They add up to 1, but miss some cubic. Expand 1 - (1 - T)**4, and divide by T.")


@check
def double_correction(answer: Any) -> str:
    """Exercise 3: the double correction (4) for f of a mean."""
    if not callable(answer):
        raise Wrong("Pass the function itself, without calling it.")
    x = np.array([-3.0, 0.0, 3.0])
    rows = np.array(list(product(range(3), repeat=3)))
    # A curve that bends sharply over a tiny sample keeps the likely mistakes far apart.
    level0, level1, level2 = (np.cos(v.mean(-1)).mean() for v in (x, x[rows], x[rows][:, rows]))
    truth = 3 * level0 - 3 * level1 + level2
    mistakes = {
        3 * level0 - 2 * level1: "Draw the inner resamples from each outer one, not from x.",
        2 * level0 - level1: "That is the single correction. Add the second level.",
        level0 - truth: "That is the estimate of bias. Return the corrected estimate.",
        level0: "That is the uncorrected estimate. Apply f to each mean before you average.",
    }
    for B, C in (100_000, 1), (60_000, 3):
        value = number(answer(x.copy(), np.cos, B, C, np.random.default_rng(2)), "The result")
        if abs(value - truth) > 0.03:  # over five Monte Carlo standard errors
            advice = next((w for v, w in mistakes.items() if abs(value - v) < 0.03), None)
            raise Wrong(advice or f"With C={C} that misses. Check the weights and divisors in (4).")
    return "It agrees with a list of every resample of every resample."


@check
def root_of_corrected(answer: Any) -> str:
    """Exercise 4: the mean root of the twice-corrected variance of five standard normals."""
    value, n = number(answer), 5
    plain = math.sqrt(2 / n) * math.gamma(n / 2) / math.gamma((n - 1) / 2)  # the mean of a chi
    if abs(value - plain * math.sqrt(1 + 1 / n + 1 / n**2)) < 0.015:  # 4 errors at 10,000 samples
        return "Nearly unbiased for the variance, yet biased for its root."
    if abs(value - plain) < 0.015:
        raise Wrong("That is the uncorrected standard deviation. Correct the variance first.")
    if abs(value - 1) < 0.02:
        raise Wrong("Take the root in each sample, and average afterwards.")
    if value > 1:
        raise Wrong("Too high. Start from the variance with divisor n, which is NumPy's default.")
    raise Wrong("Use the factor for two corrections, n = 5, and at least 10,000 samples.")
