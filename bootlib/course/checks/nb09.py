"""Checks for notebook 09, on the coverage experiments."""

from functools import cache
from typing import Any

import numpy as np
from scipy import stats

import bootlib as bl
from bootlib.course.checks import Wrong, check, number


@check
def both_limits(nominal: Any, actual: Any) -> str:
    """The interval between two one-sided 90% limits that cover 93% and 82% of the time."""
    claimed, covers = number(nominal, "nominal"), number(actual, "actual")
    lower, upper = 0.93, 0.82
    if max(claimed, covers) > 1:
        raise Wrong("Give shares between 0 and 1.")
    if np.isclose(claimed, 0.9 * 0.9) or abs(covers - lower * upper) < 0.003:
        raise Wrong("The two misses are not independent: no sample can make both.")
    if not np.isclose(claimed, 1 - 2 * (1 - 0.9)):
        raise Wrong("Each limit is allowed to fail in a tenth of samples. How many is that in all?")
    if abs(covers - (lower + upper) / 2) < 0.006:
        raise Wrong("Do not average the coverages: the interval fails if either limit does.")
    if abs(covers - (lower + upper - 1)) > 0.003:
        raise Wrong("The nominal level is right. Now add up the two actual rates of failure.")
    return "Misses add."


@check
def paired_error(error: Any) -> str:
    """The standard error of a difference in coverage, from 5,000 trials that split 35 to 75."""
    given, trials = number(error), 5000
    first = np.repeat([1, 1, 0, 0], [4400, 35, 75, 490])
    second = np.repeat([1, 0, 1, 0], [4400, 35, 75, 490])

    def near(value: float) -> bool:
        return abs(given / value - 1) < 0.06

    if near(stats.sem(second - first)):
        return "Only the trials on which the two disagree contribute."
    if near(np.hypot(stats.sem(first), stats.sem(second))):
        raise Wrong("That would be right for separate samples. These methods saw the same ones.")
    if near(stats.sem(first)) or near(stats.sem(second)):
        raise Wrong("That is the error of one coverage. We want that of the difference.")
    if near(np.mean(second - first)):
        raise Wrong("That is the difference itself. How uncertain is it?")
    if near(np.std(second - first)) or near(trials * stats.sem(second - first)):
        raise Wrong("Nearly: the difference is a mean over 5,000 trials, so scale accordingly.")
    raise Wrong("Each trial's difference is +1, -1 or 0. Find the standard error of their mean.")


@cache
def _aircraft() -> dict[Any, float]:
    hours = bl.datasets.aircondit()["hours"].to_numpy(float)
    table = bl.coverage_experiment(
        lambda rng, size: rng.choice(hours, size),
        "mean(x)",
        theta=hours.mean(),
        n=len(hours),
        B=199,
        trials=10_000,
        calibrations="none",
        alternatives="two-sided",
        rng=90,
    )
    return dict(zip(table.method, table.coverage, strict=True))


@check
def aircraft(basic: Any, studentized: Any) -> str:
    """Two-sided 90% coverage at n = 12, with the aircraft's failure times as the population."""
    given = np.array([number(basic, "basic"), number(studentized, "studentized")])
    if given.max() > 1:
        raise Wrong("Give shares between 0 and 1.")
    truth = np.array([_aircraft()["basic"], _aircraft()["studentized"]])
    near = abs(given - truth) < 0.03
    if near.all():
        return "Now compare their lengths."
    if (abs(given[::-1] - truth) < 0.03).all():
        raise Wrong("You have the two the wrong way round.")
    raise Wrong(
        f"The {'percentile-t' if near[0] else 'basic'} coverage is off. Use n = 12, the data's "
        "mean as theta, the uncalibrated two-sided rows, and at least 4,000 trials."
    )
