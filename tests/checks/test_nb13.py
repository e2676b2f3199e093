"""Notebook 13's checks accept right answers, and give fitting advice on wrong ones."""

import numpy as np
import pytest

from bootlib.course.checks import nb13 as checks


def one_case(x, slope, curvature, ddof=0):
    expected = slope**2 * np.var(x, ddof=ddof)
    return lambda formula: np.isclose(formula(x, slope, curvature), expected)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.trials_needed, 870_000),
        (checks.trials_needed, 576 / 80 / 0.003025**2),  # by the delta method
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
        (checks.trials_needed, 930, "Square"),
        (checks.trials_needed, 1240, "parameter"),
        (checks.trials_needed, 79_000, "0.01"),
        (checks.trials_needed, 173, "Multiply"),
        (checks.trials_needed, 5000, "Scale"),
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
