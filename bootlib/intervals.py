"""Confidence intervals from roots, (5)-(11), and Efron's intervals for comparison."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from bootlib import arguments
from bootlib.bias import leave_one_out
from bootlib.calibration import Probabilities, Roots, draw_roots, probabilities, standard_error
from bootlib.data import Array, Values
from bootlib.moments import Moments
from bootlib.ranks import rank, sorted_quantile
from bootlib.resampling import Bootstrap
from bootlib.results import METHOD_NAMES, Interval, warn


def limits(
    method: str, theta_hat: Values, se: Values, ordered: Array, p: Probabilities
) -> tuple[Array, Array]:
    """The limits that cut the roots at the probabilities p: (10).

    `ordered` holds the sorted roots or, for Efron's two methods, the sorted replicates.
    """
    if method in ("percentile", "bca"):
        return sorted_quantile(ordered, 1 - p[1]), sorted_quantile(ordered, 1 - p[0])
    with np.errstate(over="ignore"):
        low, high = (theta_hat - se * sorted_quantile(ordered, q) for q in p[::-1])
    return low, high


def acceleration(influence: Array) -> Array:
    """BCa's acceleration: a sixth of the skewness of the statistic's linear part."""
    with np.errstate(invalid="ignore"):
        L = influence / np.abs(influence).max(-1, keepdims=True)
        return np.nan_to_num((L**3).sum(-1) / (6 * (L**2).sum(-1) ** 1.5))


def bca_probabilities(p: Probabilities, share_below: Array, a: Values) -> Probabilities:
    """Efron's (1987) adjustment of p, given the share of replicates below the estimate."""
    z0 = ndtri(share_below)

    def adjusted(q: Array) -> Array:
        with np.errstate(all="ignore"):
            z = z0 + ndtri(1 - q)
            # Past the pole of this map, the adjusted probability has already reached 0 or 1.
            moved = np.where(np.isfinite(z) & (a * z < 1), ndtr(z0 + z / (1 - a * z)), z > 0)
        return np.where((q == 0) | (q == 1), q, 1 - moved)

    return adjusted(p[0]), adjusted(p[1])


def confidence_interval(
    data: Any,
    statistic: Any,
    *,
    method: str = "studentized",
    calibration: str = "none",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    B: int = 9999,
    C: int | None = None,
    tails: str = "joint",
    rng: Any = None,
    nan_policy: str = "raise",
) -> Interval:
    """A bootstrap confidence interval.

    Parameters
    ----------
    data : one variable `x`; a mapping or DataFrame of paired columns; a list of independent groups.
    statistic : a formula in means, or a function of the columns.
    method : "studentized" (percentile-t), "basic" (which Chang and Hall call percentile),
        "percentile" (Efron's), "bca" or "normal".
    calibration : "none", "double" (conventional) or "warp-speed"; for the first three methods.
    alternative : "two-sided", "greater" for (low, inf), or "less" for (-inf, high).
    B, C : outer resamples, and inner ones for "double". C=None is floor(10 sqrt B).
    tails : calibrate a two-sided interval's total coverage ("joint"), or each tail ("separate").
    rng : a seed or a NumPy generator.
    nan_policy : "raise", or "omit" to drop incomplete rows.

    Examples
    --------
    >>> interval = confidence_interval([3, 5, 7, 18, 43, 85, 91, 98], "mean(x)", rng=1)
    >>> interval.low < interval.estimate < interval.high
    True
    """
    arguments.choice("method", method, tuple(METHOD_NAMES))
    arguments.choice("calibration", calibration, arguments.CALIBRATIONS)
    arguments.choice("alternative", alternative, arguments.ALTERNATIVES)
    arguments.choice("tails", tails, ("joint", "separate"))
    if method in ("bca", "normal") and calibration != "none":
        raise ValueError(
            f'method={method!r} has no calibration; use "studentized", "basic" or "percentile"'
        )
    alpha = arguments.level(confidence_level)
    B = arguments.count("B", B, most=arguments.MAX_B)
    arguments.enough_resamples(B, alpha, alternative)
    C = arguments.inner_resamples(C, B, calibration)

    run = Bootstrap(data, statistic, rng, nan_policy)
    a = acceleration(_influence(run)) if method == "bca" else 0.0
    drawn = draw_roots(run, method, calibration, B, C)
    p = probabilities(alpha, alternative, drawn.u, tails)
    if method == "normal":
        ends, errors = _normal(run, drawn, p)
    else:

        def cuts(r: Roots) -> Probabilities:
            q = probabilities(alpha, alternative, r.u, tails)
            return (
                bca_probabilities(q, rank(np.zeros(r.R_star.shape[:-1]), r.R_star), a)
                if method == "bca"
                else q
            )

        ends, errors = _from_quantiles(run, drawn, method, cuts, alpha)
        _check_reach(run, cuts(drawn), alternative, int((~np.isnan(drawn.R_star)).sum()))

    low = -np.inf if alternative == "less" else float(ends[0])
    high = np.inf if alternative == "greater" else float(ends[1])
    low_error, high_error = np.where(
        np.isinf([low, high]), 0, np.where(np.isnan(errors), np.inf, errors)
    )
    _check_range(run, low, high)
    warn(run.doubts)
    return Interval(
        statistic=run.name,
        estimate=run.estimate,
        low=low,
        high=high,
        low_error=float(low_error),
        high_error=float(high_error),
        confidence_level=alpha,
        calibrated_level=float(p[1] - p[0]) if C else alpha,
        method=method,
        calibration=calibration,
        alternative=alternative,
        B=B,
        C=C,
        replicates=drawn.theta_star,
        roots=drawn.R_star,
        ranks=drawn.u,
        notes=(*run.doubts, *run.notes),
    )


def _from_quantiles(
    run: Bootstrap, drawn: Roots, method: str, cuts: Callable[[Roots], Probabilities], alpha: float
) -> tuple[Array, Array]:
    """Both limits, and their Monte Carlo errors."""

    def ends(r: Roots, p: Probabilities) -> Array:
        ordered = np.sort(r.theta_star if method in ("percentile", "bca") else r.R_star)
        return np.array(limits(method, run.estimate, r.se, ordered, p))

    p = cuts(drawn)
    if drawn.u is not None or method == "bca":
        tail = min(alpha, 1 - alpha) / 2
        return ends(drawn, p), drawn.error(lambda r: ends(r, cuts(r)), tail, run.rng)
    # A fixed quantile's error is binomial in p: move p by two standard errors each way.
    low, high = (q + np.array([0, -2, 2]) * np.sqrt(q * (1 - q) / len(drawn.R_star)) for q in p)
    at_p, one_way, other_way = ends(drawn, (low, high)).T
    with np.errstate(invalid="ignore"):
        return at_p, np.abs(one_way - other_way) / 4


def _normal(run: Bootstrap, drawn: Roots, p: Probabilities) -> tuple[Array, Array]:
    """The textbook interval. A plain function has only the replicates' spread for its scale."""
    if run.formula is not None:
        se, relative_error = standard_error(run, "the normal interval", drawn.theta_star), 0.0
    else:
        d = drawn.R_star[np.isfinite(drawn.R_star)]
        unit = np.abs(d).max() or 1.0
        squares = ((d - d.mean()) / unit) ** 2
        se = unit * np.sqrt(squares.mean())
        relative_error = squares.std() / (2 * squares.mean() * np.sqrt(len(d))) if se else 0.0
    with np.errstate(invalid="ignore"):
        distance = se * ndtri([p[1], p[0]])
        return run.estimate - distance, np.abs(distance) * relative_error


def _influence(run: Bootstrap) -> Array:
    """Each row's influence over n: exact for a formula, and otherwise by the jackknife."""
    if isinstance(run.estimator, Moments):
        return np.concatenate(run.smooth("BCa", 'use method="percentile"').influence)
    return np.concatenate([(len(v) - 1) * (v.mean() - v) / len(v) for v in leave_one_out(run)])


def _check_reach(run: Bootstrap, p: Probabilities, alternative: str, B: int) -> None:
    tails = {"greater": [p[1]], "less": [p[0]], "two-sided": list(p)}[alternative]
    if any(round((B + 1) * float(min(q, 1 - q)), 6) < 1 for q in tails):
        run.doubts.append(
            "The calibrated or adjusted level ran past what these resamples can show, so a limit "
            "rests on the most extreme replicate, and the interval may cover too seldom. "
            "More resamples may help; with a small, skewed sample they often do not."
        )


def _check_range(run: Bootstrap, low: float, high: float) -> None:
    least, most = run.formula.bounds if run.formula else (-np.inf, np.inf)
    if -np.inf < low < least or most < high < np.inf:
        cure = "atanh" if most == 1 else "log"
        run.doubts.append(
            f"The interval runs outside the possible range, {least:g} to {most:g}, and is not "
            f"clipped. Work with {cure}({run.name}), and transform the limits back."
        )
