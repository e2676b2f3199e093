"""Checks for notebook 06, on bootstrap intervals."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

import bootlib as bl
from bootlib.course.checks import Wrong, check, number
from bootlib.results import METHOD_NAMES


@check
def by_hand(low: Any, high: Any) -> str:
    """The percentile-t limits from n = 25, an estimate of 10, sigma 2 and quantiles -2.4, 1.3."""
    given = number(low, "low"), number(high, "high")
    n, theta_hat, sigma_hat, cuts = 25, 10, 2, np.array([1.3, -2.4])
    se = sigma_hat / np.sqrt(n)
    if np.allclose(given, theta_hat - se * cuts, atol=0.005):
        return "The roots' long tail is on the left, so the interval's long arm is on the right."
    if given[0] > given[1]:
        raise Wrong("Your lower limit is above your upper one. Which quantile gives which limit?")
    for slip, advice in [
        (theta_hat + se * cuts[::-1], "You added the quantiles. Solve the inequality for theta."),
        (theta_hat - sigma_hat * cuts, "The standard error is sigma hat over the root of n."),
        (theta_hat - cuts / np.sqrt(n), "These roots are studentized: put sigma hat back."),
    ]:
        if np.allclose(given, slip, atol=0.005):
            raise Wrong(advice)
    raise Wrong("Each limit is the estimate, less a standard error times one of the quantiles.")


@check
def log_ratio(sigma_hat: Any) -> str:
    """sigma hat for the logarithm of the cities' growth."""
    given, city = number(sigma_hat), bl.datasets.city()
    n, truth = len(city), np.sqrt(bl.Statistic("log(mean(x)/mean(u))").variance(city))
    if np.isclose(given, truth, rtol=0.003):
        return "It is the ratio's own sigma hat divided by the ratio."
    for slip, advice in [
        (truth**2, "That is the variance. Take its square root."),
        (truth / np.sqrt(n), "That is the standard error. Leave out the division by root n."),
        (truth * np.sqrt(n / (n - 1)), "Close: the covariances here have divisor n, not n - 1."),
        (
            np.sqrt(bl.Statistic("mean(x)/mean(u)").variance(city)),
            "That belongs to the ratio itself. Differentiate its logarithm.",
        ),
        (
            np.sqrt((city.var(ddof=0) / city.mean() ** 2).sum()),
            "You have left out the covariance: a city large in 1920 is large in 1930.",
        ),
    ]:
        if np.isclose(given, slip, rtol=0.003):
            raise Wrong(advice)
    raise Wrong("Check the gradient of log(m2) - log(m1): its two entries have opposite signs.")


def _respects_reciprocal(method: str) -> bool:
    mean, rate = (
        bl.confidence_interval(
            bl.datasets.aircondit(), formula, method=method, confidence_level=0.9, rng=6
        )
        for formula in ("mean(hours)", "1/mean(hours)")
    )
    return bool(np.allclose([mean.low * rate.high, mean.high * rate.low], 1, atol=0.01))


@check
def same_either_way(methods: Iterable[str]) -> str:
    """The methods whose interval for 1/theta is the reciprocal of their interval for theta."""
    given = {methods} if isinstance(methods, str) else set(methods)
    if not given <= set(METHOD_NAMES):
        raise Wrong(f"Use the library's names: {', '.join(METHOD_NAMES)}.")
    truth = set(filter(_respects_reciprocal, METHOD_NAMES))
    if extra := sorted(given - truth):
        raise Wrong(
            f"Look again at {extra[0]!r}. It subtracts one number from another, and differences "
            "do not survive taking reciprocals."
        )
    if truth - given:
        raise Wrong("There is more to find. The reciprocal of a lower limit is an upper limit.")
    return "Both take their limits straight from the ordered replicates."


@check
def ratio_interval(interval: Callable[..., Any]) -> str:
    """A function of (x, x_star, alpha) that inverts the root theta hat / theta."""
    rng = np.random.default_rng(6)
    x = rng.exponential(2, 15)
    x_star = rng.choice(x, (1999, len(x)))
    for alpha in (0.9, 0.6):
        given = interval(x, x_star, alpha)
        if np.shape(given) != (2,):
            raise Wrong("Return two numbers: the lower limit, then the upper.")
        cuts = np.quantile(x_star.mean(1) / x.mean(), [(1 + alpha) / 2, (1 - alpha) / 2])
        if np.allclose(given, x.mean() / cuts, rtol=0.01):
            continue
        if np.allclose(given, x.mean() / cuts[::-1], rtol=0.01):
            raise Wrong("The limits are swapped: dividing by the larger quantile gives the lower.")
        if np.allclose(given, x.mean() * cuts[::-1], rtol=0.01):
            raise Wrong("That is Efron's interval. Solve theta hat / theta = quantile for theta.")
        raise Wrong(
            f"The limits are off at alpha = {alpha}. In the bootstrap world the root is a "
            "resample's mean over the sample's; cut off (1 - alpha)/2 of those at each end."
        )
    return "Now see how often it covers."
