"""Checks for the exercises of notebook 04."""

import math
from typing import Any

import numpy as np

from bootlib.course.checks import Wrong, check, number


@check
def pilot(error_with_large_C: Any, B_needed: Any) -> str:
    """Exercise 1: what C, and what B, can do for an error of 0.02 at B=1,000 and C=1."""
    error, B = number(error_with_large_C, "The error"), number(B_needed, "B")
    if math.isclose(error, 0.02 * 4 / 5, rel_tol=0.02):
        raise Wrong("You have scaled the error as if it were a variance. Take a square root.")
    if error < 0.01:
        raise Wrong("C shrinks only the second step's noise. The first step's is all still there.")
    if not math.isclose(error, 0.02 * math.sqrt((4 + 1 / 1000) / 5), rel_tol=0.02):
        raise Wrong("Compare 4 + 1/C at the two values of C.")
    if math.isclose(B, 1000 * 0.02 / 0.005, rel_tol=0.02):
        raise Wrong("The error is right. For B, remember that the error falls as its square root.")
    if not math.isclose(B, 1000 * (0.02 / 0.005) ** 2, rel_tol=0.02):
        raise Wrong("The error is right. For B, the variance is proportional to 1/B.")
    return "A little more B does what no amount of C can."


@check
def best_C(answer: Any) -> str:
    """Exercise 2: the best C when an outer resample costs 100 inner ones."""
    value, C = number(answer), np.arange(1, 201)
    if value == C[np.argmin((4 + 1 / C) * (100 + C))]:
        return "Even at a hundred to one, a handful is enough."
    if value == 1:
        raise Wrong(
            "That is best at equal costs. Now each outer resample brings a cost of 100 + C."
        )
    if value == C[np.argmin((1 + 1 / C) * (100 + C))]:
        raise Wrong("The first step has weight 2, so its share of the variance is 4, not 1.")
    raise Wrong("Multiply the variance for one outer resample by its cost, and try each whole C.")


@check
def ratio_tangent(answer: Any) -> str:
    """Exercise 3: the linear Taylor term of x/u."""
    if not callable(answer):
        raise Wrong("Pass the function itself, without calling it.")
    for x, u, x_new, u_new in (7.0, 3.0, 9.0, 3.5), (2.0, 5.0, 1.0, 7.0):
        value = number(answer(x, u, x_new, u_new), "The result")
        by_x, by_u = (x_new - x) / u, -x * (u_new - u) / u**2
        mistakes = {
            by_x: "The denominator moves too: add a term for u.",
            by_x - by_u: "Check the sign: a larger denominator makes a smaller ratio.",
            x / u + by_x + by_u: "Return only the change, without the ratio itself.",
            x_new / u_new - x / u: "That is the whole step. Subtracting it would remove the bias.",
            (x_new - x) / u_new - x_new * (u_new - u) / u_new**2: (
                "Take the slopes at the start of the step, or the term will not average to zero."
            ),
        }
        if not math.isclose(value, by_x + by_u):
            advice = next((w for v, w in mistakes.items() if math.isclose(value, v)), None)
            raise Wrong(advice or "Multiply each partial derivative by the move of its own mean.")
    return "It is linear in the new means, so it averages to zero."


@check
def half_an_inner(answer: Any) -> str:
    """Exercise 4: the variance at C=1/2 over that at C=1, for the same cost."""
    value = number(answer)
    variance = (4 + 1 / 0.5) / (4 + 1 / 1)
    truth = variance * (1 + 0.5) / (1 + 1)
    if abs(value - truth) < 0.07:  # room for a simulation of 10,000 outer resamples
        return "There is a gain, but a small one."
    if abs(value - variance) < 0.07:
        raise Wrong("That compares equal values of B. Allow for the resamples that you save.")
    if abs(value - 1 / truth) < 0.03:
        raise Wrong("That is upside down: put the plan with C = 1/2 on top.")
    raise Wrong(
        "Compare variance times cost: three resamples for a pair's term, two for a plain one."
    )
