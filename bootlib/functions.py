"""A statistic given as a plain Python function, such as `np.median`.

It can be resampled like a formula, but it has no gradient: so no percentile-t and no control
variate, and nothing in the paper's theory vouches for it.
"""

import inspect
from collections.abc import Callable

import numpy as np

from bootlib.arguments import affordable
from bootlib.data import Array, Group, size
from bootlib.draws import Indices
from bootlib.moments import Replicates
from bootlib.progress import progress

MAX_JACKKNIFE = 10**10  # values passed to the function: n(n - 1), so n up to 100,000


def _parameters(function: Callable) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except ValueError:  # some built-ins have no signature
        return {}


def columns_taken(function: Callable, present: list[str]) -> list[str]:
    """The columns to pass: those its parameters are named after, or else all, in order."""
    parameters = _parameters(function).values()
    required = [
        p.name for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD
    ]
    required = [name for name in required if name != "axis"]
    # np.median calls its parameter `a`, which is no reason to pick a column called a.
    library = str(getattr(function, "__module__", "")).split(".")[0] in ("numpy", "scipy")
    if required and set(required) <= set(present) and not library:
        return required
    open_ended = not parameters or any(p.kind == p.VAR_POSITIONAL for p in parameters)
    if len(present) != max(len(required), 1) and not open_ended:
        raise ValueError(
            f"the function takes {len(required)} array(s), but the data have the columns "
            f"{', '.join(map(repr, present))}; pass only the columns it needs, or name its "
            "parameters after them"
        )
    return present


class PlainFunction:
    """A function fixed to data, with the same methods as `Moments`."""

    def __init__(self, function: Callable, groups: list[Group], names: list[str]) -> None:
        self.function = function
        self.sizes = [size(group) for group in groups]
        self.columns = [
            (g, group[k]) for k in names for g, group in enumerate(groups) if k in group
        ]
        self.vectorised = "axis" in _parameters(function)
        self.estimate: Array = self.at([np.arange(n)[None] for n in self.sizes]).theta[0]
        if not np.isfinite(self.estimate):
            raise ValueError(f"the statistic is undefined at the data (it gives {self.estimate})")

    def at(self, indices: Indices, studentize: bool = False) -> Replicates:
        """The statistic on each of k resamples."""
        arrays = [values[indices[g]] for g, values in self.columns]
        with np.errstate(all="ignore"):
            if self.vectorised:
                theta = np.asarray(self.function(*arrays, axis=-1))
            else:
                theta = np.array([self.function(*rows) for rows in zip(*arrays, strict=True)])
        if theta.shape != (len(indices[0]),) or theta.dtype.kind not in "biuf":
            raise TypeError("the statistic must return one real number for each sample")
        return Replicates(theta.astype(float))

    def leave_one_out(self, g: int) -> Array:
        """The statistic without each row of group g in turn."""
        affordable(self.sizes[g] * sum(self.sizes), MAX_JACKKNIFE, "the jackknife", "use a formula")
        rows = [np.arange(n)[None] for n in self.sizes]
        kept = np.arange(self.sizes[g] - 1)[None]
        theta = np.empty(self.sizes[g])
        for i in progress(range(self.sizes[g])):
            rows[g] = kept + (kept >= i)
            theta[i] = self.at(rows).theta[0]
        return theta
