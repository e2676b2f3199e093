"""Checks for notebook 08, on calibrating an interval."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

import bootlib as bl
from bootlib.calibration import probabilities
from bootlib.course.checks import Wrong, check, number
from bootlib.data import Array

NINE_RANKS = np.array([0.01, 0.04, 0.12, 0.25, 0.38, 0.50, 0.61, 0.77, 0.85])


@check
def levels(one_sided: Any, two_sided: Any) -> str:
    """The calibrated levels for 80% coverage that `NINE_RANKS` advise."""
    one, two, u = number(one_sided, "one_sided"), number(two_sided, "two_sided"), NINE_RANKS

    def near(given: float, alternative: str, tails: str = "joint") -> bool:
        lower, upper = probabilities(0.8, alternative, u, tails)
        return abs(given - float(upper - lower)) < 0.003

    if np.isclose(one, np.mean(u <= 0.8), atol=0.01):
        raise Wrong("That is the coverage at level 0.8. We want the level with coverage 0.8.")
    if near(one, "less"):
        raise Wrong("That level is for an upper limit. A lower limit fails when the rank is high.")
    if not near(one, "greater"):
        raise Wrong("For the one-sided level, find the (B + 1) × 0.8-th smallest rank.")
    if near(two, "two-sided", "separate"):
        raise Wrong("You calibrated the tails separately. Fold the ranks about 1/2 first.")
    if near(2 * two, "two-sided") or near(2 * two - 1, "two-sided"):
        raise Wrong("Nearly: the level is the whole width between the two probabilities.")
    if not near(two, "two-sided"):
        raise Wrong("The first is right. For the second, sort the nine values of |2u - 1|.")
    return "The same ranks lower one level and raise the other."


@check
def enough_inner(C: Any) -> str:
    """The least C at which a perfect pivot's rank is 0 or 1 at most once in a hundred."""
    given = number(C, "C")

    def least(places: int, extra: int) -> int:
        return next(c for c in itertools.count(1) if Fraction(places, c + extra) * 100 <= 1)

    if given == least(2, 1):
        return "And that is for a perfect pivot; the basic root needs more."
    if given in (least(1, 1), least(1, 0)):
        raise Wrong("You have counted one end only. The root can be the least or the greatest.")
    if given == least(2, 0):
        raise Wrong("Off by one: among C other values there are C + 1 places to land.")
    raise Wrong("Line up the root with its C inner roots. What is its chance of being at an end?")


@check
def studentized_ranks(ranks: Callable[..., Any]) -> str:
    """A function of (x, x_star, x_2star) that gives the conventional ranks of percentile-t."""
    rng = np.random.default_rng(8)
    x = rng.exponential(2, 15)
    x_star = rng.choice(x, (60, len(x)))
    x_2star = np.array([rng.choice(row, (40, len(x))) for row in x_star])
    given = np.asarray(ranks(x, x_star, x_2star), float)
    if given.shape != (len(x_star),):
        raise Wrong(
            f"Return one rank for each outer resample, not an array of shape {given.shape}."
        )
    theta_star, sigma_star = x_star.mean(1)[:, None], x_star.std(1)[:, None]

    def matches(outer_scale: Array | float, centre: Array | float, scale: Array | float) -> bool:
        below = (x_2star.mean(2) - centre) / scale <= (theta_star - x.mean()) / outer_scale
        return np.allclose(given, below.mean(1))

    if matches(sigma_star, theta_star, x_2star.std(2)):
        return "Every root is divided by the standard deviation of its own resample."
    if matches(1.0, theta_star, 1.0):
        raise Wrong("These are the plain root's ranks. A scale that both levels share cancels.")
    if matches(sigma_star, x.mean(), x_2star.std(2)):
        raise Wrong("Centre the inner roots on their own outer resample's mean.")
    if matches(x.std(), theta_star, sigma_star):
        raise Wrong("Your scales are one level too high: each resample uses its own.")
    raise Wrong("Compare with (6) and (7), and count the inner roots at or below the outer one.")


@check
def hopeless(share: Any) -> str:
    """The share of the aircraft's resamples whose basic interval is too low at every level."""
    given, hours = number(share), bl.datasets.aircondit()["hours"].to_numpy(float)
    x_star = np.random.default_rng(8).choice(hours, (200_000, len(hours)))
    theta_star = x_star.mean(1)
    truth = np.mean(2 * theta_star - x_star.min(1) < hours.mean())
    if abs(given - truth) < 0.01:
        return "No C, however large, can rescue these resamples."
    if given > 1:
        raise Wrong("Give a share between 0 and 1.")
    if abs(given - np.mean(x_star.max(1) < hours.mean())) < 0.01:
        raise Wrong("That is the reach of Efron's interval. The basic one reflects the minimum.")
    if given > truth + 0.03:
        raise Wrong(
            "Too many. Do not count ranks from a finite C: work out the smallest inner root "
            "that each resample could ever give."
        )
    raise Wrong("Compare each resample's highest possible limit with the estimate; use 20,000.")
