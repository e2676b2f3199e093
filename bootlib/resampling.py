"""Evaluate a statistic on resamples at both levels, in blocks that bound memory."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from bootlib import arguments
from bootlib.data import Array, as_groups, column_names
from bootlib.draws import BLOCK, Blocks, Indices, inner_rows, outer_rows, streams
from bootlib.functions import PlainFunction, columns_taken
from bootlib.moments import Moments, Replicates
from bootlib.progress import progress
from bootlib.ranks import differences, tie_tolerance
from bootlib.results import warn
from bootlib.statistic import Statistic, as_statistic

MAX_KEPT = 5 * 10**7  # second-level replicates that `resample` will return


class Bootstrap:
    """One call's data, statistic and random numbers, and what it has to tell the user."""

    def __init__(self, data: Any, statistic: Any, rng: Any, nan_policy: str) -> None:
        self.rng = np.random.default_rng(rng)
        self.notes: list[str] = []  # shown with the result
        self.doubts: list[str] = []  # shown with it, and issued as warnings
        self.formula: Statistic | None = None
        self.estimator: Moments | PlainFunction
        if callable(statistic) and not isinstance(statistic, sp.Basic):
            names = columns_taken(statistic, column_names(data))
            groups = as_groups(data, names, nan_policy, self.notes)
            self.estimator = PlainFunction(statistic, groups, names)
            self.name = str(getattr(statistic, "__name__", type(statistic).__name__))
        else:
            self.formula = as_statistic(statistic)
            groups = as_groups(data, self.formula.columns, nan_policy, self.notes)
            self.estimator = Moments(self.formula.compiled, groups).checked()
            self.name = self.formula.text
        self.estimate = float(self.estimator.estimate)
        self.sizes = self.estimator.sizes
        self.tie = 0.0  # replicates this close are equal; `inspect` completes it
        if isinstance(self.estimator, Moments):
            self.tie = float(self.estimator.rounding)
            if self.tie > 0.01 * self.estimator.standard_error > 0:
                self.doubts.append(
                    "The formula loses its digits to rounding on these data. Use var, sd, cov or "
                    "corr rather than raw moments, or subtract a round number from the data first."
                )

    def smooth(self, need: str, advice: str) -> Moments:
        """The formula fixed to the data, for a step that needs a finite gradient."""
        if not isinstance(self.estimator, Moments):
            raise ValueError(
                f"{need} needs a gradient, which a plain function lacks; write the statistic as a "
                f'formula in means, such as "sd(x)/mean(x)", or {advice}'
            )
        if not np.isfinite(self.estimator.standard_error):
            raise ValueError(
                f"{need} needs a gradient, which is not finite at these data; {advice}"
            )
        return self.estimator

    def first_level(self, B: int, C: int, studentize: bool = False) -> Replicates:
        """The statistic on B resamples. `second_level` will then draw C from each."""
        arguments.affordable(B * (1 + C) * sum(self.sizes))
        self._streams = streams(self.rng, len(self.sizes))
        # Rather than keep B resamples, keep the generators' state and draw them again.
        self._replay = copy.deepcopy(self._streams) if C else []
        self._B, self._C, self._studentize = B, C, studentize
        steps = progress(Blocks(B, self._fit))
        first = _join([self._evaluate(outer_rows(self._streams, self.sizes, b)) for b in steps])
        self.inspect(first.theta)
        return first

    def second_level(self) -> Iterator[tuple[slice, Replicates]]:
        """For each run of b, the statistic on C resamples of resample b: shape (b's, C)."""
        B, C, undefined = self._B, self._C, 0
        for b in progress(Blocks(B, self._fit // C), "inner resampling"):
            outer = outer_rows(self._replay, self.sizes, b)
            inner = (inner_rows(self._streams, outer, c) for c in Blocks(C, self._fit))
            flat = _join([self._evaluate(rows) for rows in inner])
            undefined += int((~np.isfinite(flat.theta)).sum())
            shaped: list[Any] = [a if a is None else a.reshape(*a.shape[:-1], -1, C) for a in flat]
            yield b, Replicates(*shaped)
        self._tell_undefined(undefined, B * C, "second-level resamples")

    @property
    def _fit(self) -> int:
        return BLOCK // sum(self.sizes)

    def _evaluate(self, indices: Indices) -> Replicates:
        return self.estimator.at(indices, self._studentize)

    def inspect(self, theta_star: Array) -> None:
        """Learn from the replicates what counts as a tie, and whether to doubt them."""
        self.tie += float(tie_tolerance(theta_star, self.estimator.estimate))
        finite = np.isfinite(theta_star)
        if not finite.any():
            raise ValueError(f"the statistic is undefined in all {len(finite):,} resamples")
        self._tell_undefined(int((~finite).sum()), len(finite), "resamples")
        if len(finite) > 1 and not differences(theta_star[finite], self.estimate, self.tie).any():
            self.doubts.append(
                "Every resample gives the same value, as constant data do, so the bootstrap can "
                "see no uncertainty here."
            )

    def _tell_undefined(self, count: int, total: int, what: str) -> None:
        if count:
            self.doubts.append(
                f"The statistic is undefined or infinite in {count:,} of {total:,} {what} "
                f"({100 * count / total:.3g}%). Averages leave those out; quantiles and ranks keep "
                "the infinite ones and leave out the rest."
            )


def _join(parts: list[Replicates]) -> Replicates:
    if len(parts) == 1:
        return parts[0]
    fields = zip(*parts, strict=True)
    joined: list[Any] = [None if f[0] is None else np.concatenate(f, axis=-1) for f in fields]
    return Replicates(*joined)


@dataclass(frozen=True, eq=False)
class Resamples:
    """The raw material of a double bootstrap. Standard errors are None for a plain function."""

    estimate: float
    standard_error: float | None
    theta_star: Array  # shape (B,)
    se_star: Array | None
    theta_2star: Array  # shape (B, C)
    se_2star: Array | None


def resample(
    data: Any,
    statistic: Any,
    *,
    B: int = 9999,
    C: int = 0,
    rng: Any = None,
    nan_policy: str = "raise",
) -> Resamples:
    """The statistic and its standard error on B resamples, and on C resamples of each of those.

    These are the draws that the other functions make from the same seed. Values are returned as
    they come, NaN where the statistic is undefined.

    >>> resample([1, 2, 6], "mean(x)", B=4, C=2, rng=0).theta_2star.shape
    (4, 2)
    """
    B = arguments.count("B", B, most=arguments.MAX_B)
    C = arguments.count("C", C, least=0, most=arguments.MAX_C)
    arguments.affordable(B * C, MAX_KEPT, "keeping every second-level replicate")
    run = Bootstrap(data, statistic, rng, nan_policy)
    se = float(run.estimator.standard_error) if isinstance(run.estimator, Moments) else None
    first = run.first_level(B, C, studentize=se is not None)
    theta_2star, se_2star = np.empty((B, C)), None if se is None else np.empty((B, C))
    for b, second in run.second_level() if C else ():
        theta_2star[b] = second.theta
        if se_2star is not None:
            se_2star[b] = second.se
    warn(run.doubts)
    return Resamples(run.estimate, se, first.theta, first.se, theta_2star, se_2star)
