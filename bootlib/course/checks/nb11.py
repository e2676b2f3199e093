"""Checks for notebook 11, on where warp speed came from."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from bootlib.course.checks import Wrong, check, number
from bootlib.data import Array


@check
def shrunk(p_fast: Any) -> str:
    """The fast double p-value when each level has 0.8 of the last one's spread, and p is 0.03."""
    given, k, p = number(p_fast), 0.8, 0.03
    z = ndtri(p)
    if abs(given - ndtr(k * z)) < 0.001:
        return "Significant at 5% before the repair, and not after it."
    if given < p:
        raise Wrong("The bootstrap roots are too narrow, so the repair should raise the p-value.")
    if abs(given - ndtr(k * k * z)) < 0.001:
        raise Wrong("One shrinkage too many: count first-level roots below q, not real ones.")
    if abs(given - p / k) < 0.001:
        raise Wrong("It is the roots that shrink by 0.8, not the probabilities.")
    raise Wrong("Measure in first-level standard deviations. Where is the pool's 0.03-quantile?")


@check
def upper_tail(p_value: Callable[..., Any]) -> str:
    """A function of (R, R_star, pool) that gives the fast double p-value for the upper tail."""
    rng = np.random.default_rng(11)
    R_star, pool = rng.normal(size=9999), rng.normal(-0.1, 0.7, 9999)
    for R in (1.5, 0.6):
        given, p = number(p_value(R, R_star, pool), "The p-value"), np.mean(R_star > R)
        truth = np.mean(R_star > np.quantile(pool, 1 - p))
        if abs(given - truth) < 0.002:
            continue
        for slip, advice in [
            (p, "That is the single p-value, which is only the first step."),
            (1 - truth, "That is the lower tail. Count the roots above q."),
            (np.mean(R_star > np.quantile(pool, p)), "A share p of the pool should lie above q."),
            (
                np.mean(pool > R),
                "Compare the pool with the first level, not with the observed root.",
            ),
        ]:
            if abs(given - slip) < 0.002:
                raise Wrong(advice)
        raise Wrong("Find p from R_star, then q from the pool, then count R_star above q.")
    return "It is the lower-tail recipe seen in a mirror."


@check
def warp_studentized(coverage: Callable[..., Any]) -> str:
    """A function of (samples, samples_star, theta): the warp-speed coverage of 90% percentile-t."""
    rng = np.random.default_rng(11)
    # With so few values in a sample, each likely slip gives a clearly different answer.
    samples = rng.lognormal(size=(20_000, 8))
    star = np.take_along_axis(samples, rng.integers(8, size=samples.shape), axis=1)
    theta, sigma = float(np.exp(0.5)), samples.std(1)
    given = number(coverage(samples, star, theta), "The coverage")
    R, R_star = samples.mean(1) - theta, star.mean(1) - samples.mean(1)

    def near(roots: Array, pool: Array) -> bool:
        low, high = np.quantile(pool, [0.05, 0.95])
        return bool(abs(given - np.mean((low <= roots) & (roots <= high))) < 0.002)

    if near(R / sigma, R_star / star.std(1)):
        return "Now compare it with the full simulation."
    if near(R, R_star):
        raise Wrong("That is the basic interval. Studentize the roots at both levels.")
    if near(R / sigma, R_star / sigma):
        raise Wrong("Divide each resample's root by its own standard deviation, not its parent's.")
    if near(R / sigma, (star.mean(1) - theta) / star.std(1)):
        raise Wrong("Centre each resample on its parent's mean, not on theta.")
    raise Wrong("Count the real studentized roots between the pool's 0.05- and 0.95-quantiles.")
