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
def trials_needed(answer: Any) -> str:
    """Exercise 1: the trials that give the cube's true bias at n = 80 a standard error of 1%."""
    value, n = number(answer), 80
    third, sixth = (math.prod(2 * (1 + j / n) for j in range(r)) for r in (3, 6))  # of a gamma
    truth = (sixth - third**2) / (0.01 * (third - 8)) ** 2
    mistakes = {
        math.sqrt(truth): "The error falls as the square root of the trials. Square your ratio.",
        (sixth - third**2) / 0.08**2: "That is 1% of the parameter. We want 1% of its bias.",
        (sixth - third**2) / 0.01**2: "That is an error of 0.01. We want 1% of the bias.",
        truth / 5000: "That is how many times more trials. Multiply by the paper's 5,000.",
    }
    if math.isclose(value, truth, rel_tol=0.12):  # admits the delta method's variance
        return "A bias is a small difference between large numbers, and dear to simulate."
    advice = (w for v, w in mistakes.items() if math.isclose(value, v, rel_tol=0.12))
    raise Wrong(next(advice, "Scale 5,000 by the square of (present error / wanted error)."))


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
