"""Checks for notebook 05, on the bias simulations."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from scipy import stats

import bootlib as bl
from bootlib.course.checks import Wrong, check, number


@check
def trials_needed(trials: Any) -> str:
    """The trials that give the exponential cube's bias at n = 80 a standard error of 1%."""
    given = number(trials, "The number of trials")

    def needed(n: int) -> float:
        mean = stats.gamma(n, scale=2 / n)  # the law of an exponential sample's mean
        variance, bias = mean.moment(6) - mean.moment(3) ** 2, mean.moment(3) - 8
        return variance / (0.01 * bias) ** 2

    def near(value: float) -> bool:
        return 0.75 < given / value < 1.33  # a pilot's standard error is itself simulated

    if near(needed(80)):
        return "And each further digit costs a hundred times as many."
    if near(np.sqrt(5000 * needed(80))):
        raise Wrong("A standard error falls like the square root of the trials: square the factor.")
    if near(needed(20)):
        raise Wrong("That would do at n = 20. At n = 80 the bias is smaller beside the noise.")
    if given < 5000:
        raise Wrong("Fewer than the paper used? We want 1% of the bias, not of θ, and not 0.01.")
    raise Wrong("Divide the 'true' row's standard error by 1% of the exact bias, and scale 5,000.")


@check
def quiet_errors(errors: Callable[..., Any]) -> str:
    """A function of samples (trials, n) that averages to the cube's bias, with less noise."""
    samples = np.random.default_rng(5).exponential(2, (20_000, 40))
    given, m = np.asarray(errors(samples), float), samples.mean(axis=1)
    if given.shape != m.shape:
        raise Wrong(f"Return one value for each sample, not an array of shape {given.shape}.")
    if np.allclose(given, m**3 - 8):
        raise Wrong("That is the plain error. Subtract something whose mean you know to be zero.")
    if np.allclose(given, m**3 - 8 - 3 * m**2 * (m - 2)):
        raise Wrong("Take the slope at μ. A slope taken at the sample's mean moves with the step.")
    true = bl.exact_bias("exponential", "mean(x)**3", n=40).true
    if not abs(given.mean() - true) <= 4 * stats.sem(given) + 1e-9:
        raise Wrong("These no longer average to the bias. Does what you subtract have mean zero?")
    if given.std() > np.std(m**3) / 3:
        raise Wrong("The mean is right, but much of the noise remains. Check the slope of μ³ at 2.")
    return f"At n = 40: the same mean, with a scatter of {given.std():.1f}, not {np.std(m**3):.1f}."


@check
def square_matrix(matrix: Callable[..., Any]) -> str:
    """A function of n that gives the matrix taking (m1², m2) down one level."""
    for n in (3, 4):
        given = np.asarray(matrix(n), float)
        if given.shape != (2, 2):
            raise Wrong(f"Return a 2 × 2 matrix, not an array of shape {given.shape}.")
        data = np.array([[1.0, 2, 6, 11], [-3, 0, 1, 7]])[:, :n]
        every = data[:, np.array(list(product(range(n), repeat=n)))]
        above = np.array([data.mean(-1) ** 2, (data**2).mean(-1)])
        below = np.array([every.mean(-1) ** 2, (every**2).mean(-1)]).mean(-1)
        right = np.isclose(given @ above, below).all(axis=1)
        if right.all():
            continue
        if np.allclose(given.T @ above, below):
            raise Wrong("Transpose it: each row is the expectation of one product.")
        if not right[1]:
            raise Wrong("Look at the second row. m2 is a plain mean, so sampling leaves it alone.")
        raise Wrong("In the first row, what share of the n² pairs (i, j) have i = j?")
    return "It agrees with a list of every resample."


@check
def break_even(n: Any) -> str:
    """The n from which, up to 40, two corrections of the lognormal cube leave less than one."""
    given = number(n, "n")

    def start(distribution: str, rival: str) -> int:
        for size in range(40, 1, -1):
            exact = bl.exact_bias(distribution, "mean(x)**3", n=size)
            removed = exact.single if rival == "single" else 0
            if abs(exact.true - exact.double) >= abs(exact.true - removed):
                return size + 1
        return 2

    answer = start("lognormal", "single")
    if given == answer:
        return "No simulation of a sensible size could have told you that."
    if given == answer - 1:
        raise Wrong("That is the last n at which one correction wins. We want the next.")
    if given == start("lognormal", "none"):
        raise Wrong("Compare two corrections with one, not with none; and use absolute values.")
    raise Wrong("Compare |true - double| with |true - single|, working down from n = 40.")
