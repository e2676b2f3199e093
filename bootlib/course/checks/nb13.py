"""Checks for the exercises of notebook 13."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from bootlib import symbolic
from bootlib.course.checks import Wrong, check, number
from bootlib.data import Array


@check
def curved_error(answer: Any) -> str:
    """Exercise 1: the standard error of the lognormal sine's true bias, with the curvature kept."""
    value = number(answer, "The standard error")
    mu, v = math.exp(0.5), math.e * (math.e - 1) / 20
    slope, bend = math.cos(mu) ** 2 * v, math.sin(mu) ** 2 * v**2 / 2  # shares of the variance

    def near(variance: float) -> bool:
        return math.isclose(value, math.sqrt(variance / 5000), rel_tol=0.012)

    if near(slope + bend):
        return "Nearly all of it comes from the curvature."
    mistakes = {
        slope: "That is the delta method's. Add the variance of the term in D**2.",
        bend: "That is the curvature's share alone. The slope still adds a little.",
        slope + 2 * bend: "Square the half in front of D**2 when you take its variance.",
        slope + bend / 2: "The variance of D**2 is twice the square of the variance of D.",
        5000 * (slope + bend): "That is the scatter of one trial. The entry averages 5,000.",
        (slope + bend) ** 2 / 5000: "That is a variance. Take its square root.",
    }
    advice = (words for variance, words in mistakes.items() if near(variance))
    raise Wrong(next(advice, "Add the two terms' variances, divide by 5,000, and take the root."))


@check
def gamma_shape(answer: Any) -> str:
    """Exercise 2: the gamma shape at which one correction leaves the cube no 1/n**2 bias."""
    a = number(answer, "The shape")
    if not 0 < a < math.inf:
        raise Wrong("A gamma distribution's shape is a positive number.")
    left = symbolic.bias_expansion("mean(x)**3", corrections=1, cumulants=[a, a, 2 * a])[1]
    relative = float(sp.N(left)) / (a * a)
    if abs(relative) < 1e-3:
        return "Its skewness and kurtosis are not zero, and yet the term is."
    side, move = ("negative", "less") if relative < 0 else ("positive", "more")
    raise Wrong(f"At that shape the 1/n**2 term is {side}. Try a {move} skewed distribution.")


_Formula = Callable[[Array, float, float], float]

# Each forgery is right in some special case, and the advice names that case.
_FORGERIES: dict[str, _Formula] = {
    "the preprint's formula. Compare with a value that you know": (
        lambda x, slope, curvature: curvature * x.var()
    ),
    "one that is right only when the slope is 0 or 1": lambda x, slope, curvature: slope * x.var(),
    "one that is right only when the data have variance 1": (
        lambda x, slope, curvature: slope**2 * x.std()
    ),
    "one that is right only when the data have mean 0": (
        lambda x, slope, curvature: slope**2 * float(np.mean(x * x))
    ),
    "one that is right only when f is straight": (
        lambda x, slope, curvature: (slope**2 + curvature) * x.var()
    ),
}


@check
def referee(answer: Any) -> str:
    """Exercise 3: a test that passes the variance estimate of section 3.1, and no forgery."""
    if not callable(answer):
        raise Wrong("Pass the function itself, without calling it.")

    def verdict(formula: _Formula) -> bool:
        result = answer(lambda x, slope, curvature: formula(np.asarray(x, float), slope, curvature))
        if not isinstance(result, bool | np.bool_):
            raise Wrong(f"Return True or False, not {type(result).__name__}.")
        return bool(result)

    if not verdict(lambda x, slope, curvature: slope**2 * x.var()):
        raise Wrong("Your test rejects the right formula. Use divisor n, and allow for rounding.")
    for description, forgery in _FORGERIES.items():
        if verdict(forgery):
            raise Wrong(f"Your test lets a forgery through: {description}.")
    return f"It passes the right formula, and catches all {len(_FORGERIES)} forgeries."
