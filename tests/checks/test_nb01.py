"""Notebook 01's checks accept right answers, and give fitting advice on wrong ones."""

import numpy as np
import pytest

from bootlib.course.checks import nb01 as checks
from bootlib.course.figures import nb01 as figures

SIGNS = {"sqrt(x)": "low", "exp(-x)": "high", "32 + 1.8*x": "unbiased", "x/(1 + x)": "low"}


def replicates(a, b, B, rng, size=None):
    a_star, b_star = (rng.choice(g, (B, size or len(g))).mean(axis=1) for g in (a, b))
    return a_star / b_star


def right(a, b, B, rng, size=None):
    return replicates(a, b, B, rng, size).mean() - a.mean() / b.mean()


def shared_rows(a, b, B, rng):
    rows = rng.integers(len(a), size=(B, len(a)))
    return np.mean(a[rows].mean(axis=1) / b[rows].mean(axis=1)) - a.mean() / b.mean()


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.directions, SIGNS),
        (checks.geometric_ratio, "exp(mean(log(x/u)))"),
        (checks.geometric_ratio, "exp(mean(log(x)) - mean(log(u)))"),
        (checks.two_group_bias, right),
        (checks.share_of_bias_found, 1 / (np.e - 1)),
    ],
)
def test_accepts(check, answer):
    assert check(answer).correct


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.directions, SIGNS | {"exp(-x)": "low"}, "exp(-x)"),
        (checks.directions, SIGNS | {"sqrt(x)": "down"}, '"unbiased"'),
        (checks.directions, ["low"], "four keys"),
        (checks.geometric_ratio, "mean(log(x/u))", "Undo"),
        (checks.geometric_ratio, "exp(mean(log(u/x)))", "upside down"),
        (checks.geometric_ratio, "mean(x/u)", "ordinary mean"),
        (checks.geometric_ratio, "exp(log(mean(x)/mean(u)))", "ratio of the means"),
        (checks.geometric_ratio, "mean(x)", "fourth root"),
        (checks.geometric_ratio, 1.9, "as text"),
        (checks.two_group_bias, shared_rows, "own row numbers"),
        (checks.two_group_bias, lambda *args: -right(*args), "sign"),
        (checks.two_group_bias, lambda *args: replicates(*args).mean(), "Subtract"),
        (checks.two_group_bias, lambda a, *rest: right(a, *rest, size=len(a)), "size"),
        (checks.two_group_bias, 0.3, "function itself"),
        (checks.share_of_bias_found, -0.011, "divide"),
        (checks.share_of_bias_found, 1.75, "upside down"),
        (checks.share_of_bias_found, 1, "own sample"),
    ],
)
def test_rejects(check, answer, advice):
    verdict = check(answer)
    assert verdict.correct is False
    assert advice in verdict.message


@pytest.mark.parametrize(
    ("curve", "bias"), [("x squared", "900.000"), ("x / 24", "0.000"), ("1000 / x", "0.989")]
)
def test_the_chord_shows_the_exact_bias(curve, bias):
    ax = figures.chord(curve, 30).axes[0]
    assert f"Bias = {bias}" in (ax.get_title("left"), ax.get_title("center"))
