"""Notebook 13's checks accept right answers, and give fitting advice on wrong ones."""

import numpy as np
import pytest
from scipy import stats

from bootlib.course.checks import nb13 as checks


def simulated_curved_error():
    lognormal = stats.lognorm(1)
    D = np.random.default_rng(13).normal(0, lognormal.std() / np.sqrt(20), 400_000)
    mu = lognormal.mean()
    return np.std(np.cos(mu) * D - np.sin(mu) * D**2 / 2) / np.sqrt(5000)


def one_case(x, slope, curvature, ddof=0):
    expected = slope**2 * np.var(x, ddof=ddof)
    return lambda formula: np.isclose(formula(x, slope, curvature), expected)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.curved_error, 0.0024),
        (checks.curved_error, simulated_curved_error()),
        (checks.gamma_shape, 2),
        (checks.gamma_shape, 2.0),
        (checks.referee, one_case([1, 2, 6], 3, 5)),
    ],
)
def test_accepts(check, answer):
    assert check(answer).correct


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.curved_error, 0.00053, "delta method"),
        (checks.curved_error, 0.00233, "share alone"),
        (checks.curved_error, 0.00334, "Square the half"),
        (checks.curved_error, 0.00173, "twice the square"),
        (checks.curved_error, 0.169, "one trial"),
        (checks.curved_error, 5.7e-6, "square root"),
        (checks.curved_error, 1, "Add the two"),
        (checks.gamma_shape, 0, "positive number"),
        (checks.gamma_shape, 1, "less skewed"),
        (checks.gamma_shape, 4, "more skewed"),
        (checks.referee, True, "function itself"),
        (checks.referee, lambda formula: formula([1, 2], 1, 1), "True or False"),
        (checks.referee, lambda formula: True, "preprint"),
        (checks.referee, one_case([1, 2, 6], 3, 5, ddof=1), "divisor n"),
        (checks.referee, one_case([1, 2, 6], 1, 0), "slope is 0 or 1"),
        (checks.referee, one_case([1, 3], 3, 5), "variance 1"),
        (checks.referee, one_case([-2, 2], 3, 5), "mean 0"),
        (checks.referee, one_case([1, 2, 6], 3, 0), "straight"),
    ],
)
def test_advises(check, answer, advice):
    verdict = check(answer)
    assert verdict.correct is False
    assert advice in verdict.message
