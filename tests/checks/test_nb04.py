"""Notebook 04's checks give fitting advice, and its figures show what they say."""

import re

import numpy as np
import pytest

from bootlib.course.checks import nb04 as checks
from bootlib.course.figures import nb04 as figures


def tangent(x, u, x_new, u_new):
    return (x_new - x / u * u_new) / u


@pytest.mark.parametrize(
    ("check", "answers"),
    [
        (checks.pilot, (0.018, 16_000)),
        (checks.best_C, (5,)),
        (checks.ratio_tangent, (tangent,)),
        (checks.half_an_inner, (0.9,)),
    ],
)
def test_accepts(check, answers):
    assert check(*answers).correct


@pytest.mark.parametrize(
    ("check", "answers", "advice"),
    [
        (checks.pilot, (0.016, 16_000), "as if it were a variance"),
        (checks.pilot, (0.0006, 16_000), "still there"),
        (checks.pilot, (0.02, 16_000), "two values of C"),
        (checks.pilot, (0.018, 4000), "square root"),
        (checks.best_C, (1,), "equal costs"),
        (checks.best_C, (10,), "weight 2"),
        (checks.best_C, (100,), "each whole C"),
        (checks.ratio_tangent, (lambda x, u, X, U: (X - x) / u,), "denominator moves"),
        (checks.ratio_tangent, (lambda x, u, X, U: (X - x) / u + x * (U - u) / u**2,), "sign"),
        (checks.ratio_tangent, (lambda x, u, X, U: X / U - x / u,), "whole step"),
        (checks.ratio_tangent, (lambda x, u, X, U: -tangent(X, U, x, u),), "start of the step"),
        (
            checks.ratio_tangent,
            (lambda x, u, X, U: x / u + tangent(x, u, X, U),),
            "only the change",
        ),
        (checks.half_an_inner, (1.2,), "you save"),
        (checks.half_an_inner, (10 / 9,), "upside down"),
        (checks.half_an_inner, (1,), "times cost"),
    ],
)
def test_rejects(check, answers, advice):
    verdict = check(*answers)
    assert verdict.correct is False
    assert advice in verdict.message


@pytest.mark.parametrize("C", [1, 9])
def test_the_runs_centre_on_the_ideal_with_the_spread_of_the_theory(C):
    ax = figures.spend(np.random.default_rng(4).exponential(2, 200), 200, C).axes[0]
    title = ax.get_title("left") + ax.get_title("center")
    spread, error, theory = map(float, re.findall(r"\d+\.\d+", title))
    V = ax.lines[0].get_xdata()
    assert abs(spread - theory) < 4 * error
    assert abs(V.mean()) < 4 * spread / np.sqrt(len(V))


def test_the_control_variate_settles_on_the_ideal_and_sooner():
    ends = np.array([line.get_ydata()[-1] for line in figures.settling(160).axes[0].lines[:-1]])
    plain, controlled = np.abs(ends - 1).reshape(2, -1)
    assert controlled.max() < 4 * np.sqrt(10 / 500)  # five squared normals' worth of variance
    assert controlled.mean() < plain.mean()
