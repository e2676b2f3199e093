"""Turn what a user holds into groups of float64 columns: the paper's model (2).

Within a group the rows stay together, as in (2)(i). Groups are independent, as in (2)(ii).
"""

import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bootlib.arguments import choice

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Array | float
Group: TypeAlias = dict[str, Array]

LEAST_N = 2


def as_groups(
    data: Any,
    names: Sequence[str] | None = None,
    nan_policy: str = "raise",
    notes: list[str] | None = None,
) -> list[Group]:
    """The columns called `names` (by default all), by group. Omitted rows are told to `notes`.

    >>> as_groups([[1, 2], [3, 4, 5]])
    [{'x1': array([1., 2.])}, {'x2': array([3., 4., 5.])}]
    """
    choice("nan_policy", nan_policy, ("raise", "omit"))
    tables = _tables(data, names or ())
    present = [name for table in tables for name, _ in table]
    wanted = present if names is None else names
    for name in wanted:
        if name not in present:
            shown = ", ".join(map(repr, present[:30])) + (", ..." if len(present) > 30 else "")
            raise ValueError(f"there is no column {name!r}; the columns are {shown}")
        if present.count(name) > 1:
            raise ValueError(f"more than one column is called {name!r}; give each its own name")
    used = [[(name, values) for name, values in table if name in wanted] for table in tables]
    if not any(used):
        raise ValueError(f"the data have no columns; at least n={LEAST_N} values are needed")
    others = f"; the columns are {', '.join(map(repr, present[:30]))}" if len(present) > 1 else ""
    return [
        _complete(
            {name: _floats(name, values, others) for name, values in table}, nan_policy, notes
        )
        for table in used
        if table
    ]


def column_names(data: Any) -> list[str]:
    """The name of every column in `data`."""
    return [name for table in _tables(data, ()) for name, _ in table]


def size(group: Group) -> int:
    """The number of rows in a group."""
    return next(iter(group.values())).shape[-1]


def _tables(data: Any, names: Sequence[str]) -> list[list[tuple[str, Any]]]:
    """Each group's (name, values) pairs, as yet unchecked."""
    several = isinstance(data, list | tuple) and len(data) > 0 and _is_collection(data[0])
    parts = list(data) if several else [data]
    bare = [part for part in parts if not isinstance(part, Mapping | pd.DataFrame)]
    tables = []
    for position, part in enumerate(parts, 1):
        if isinstance(part, Mapping | pd.DataFrame):
            tables.append([(str(name), values) for name, values in part.items()])
        elif not _is_collection(part):
            raise TypeError(
                "data must be an array, a list, a Series, a mapping of columns, a DataFrame, or a "
                f"list of those for independent groups, not {type(part).__name__}"
            )
        else:
            name = "x" if len(bare) == 1 else f"x{position}"
            # A Series also answers to its own name.
            if isinstance(part, pd.Series) and name not in names and str(part.name) in names:
                name = str(part.name)
            tables.append([(name, part)])
    return tables


def _is_collection(value: Any) -> bool:
    if isinstance(value, str | bytes | set | frozenset):
        return False
    return hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0


def _floats(name: str, values: Any, others: str) -> Array:
    """One column as float64, with NaN for whatever is missing."""
    if not _is_collection(values) or isinstance(values, Mapping):
        raise TypeError(
            f"column {name!r} must be a sequence of numbers, not {type(values).__name__}"
        )
    # Going through objects keeps NumPy from turning [1, "a"] into two strings.
    array = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    if array.ndim != 1:
        raise ValueError(
            f"column {name!r} has shape {array.shape}, but must be one-dimensional; pass paired "
            'columns by name, as {"x": a[:, 0], "y": a[:, 1]}'
        )
    if np.ma.isMaskedArray(values):
        array = np.where(np.ma.getmaskarray(values), np.array(None), array)
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    if array.dtype.kind not in "OUS":
        raise TypeError(f"column {name!r} holds {array.dtype} values, not real numbers{others}")
    floats = np.empty(len(array))
    for row, value in enumerate(array.tolist()):
        if value is None or value is pd.NA or value is np.ma.masked:
            floats[row] = np.nan
        elif isinstance(value, numbers.Real | Decimal | np.bool_):
            try:
                floats[row] = float(value)
            except OverflowError:
                floats[row] = np.inf
        else:
            kind = "text" if isinstance(value, str) else type(value).__name__
            raise TypeError(
                f"column {name!r} is not numeric: row {row} (counting from 0) holds "
                f"{kind}, {value!r:.40}{others}"
            )
    return floats


def _complete(group: Group, nan_policy: str, notes: list[str] | None) -> Group:
    """The group's complete rows, if there are enough of them."""
    if len({len(values) for values in group.values()}) > 1:
        lengths = ", ".join(f"{name!r} has {len(values)}" for name, values in group.items())
        example = ", ".join(f"{{{name!r}: ...}}" for name in group)
        raise ValueError(
            f"paired columns must have equal lengths, but {lengths}. "
            f"If they are independent groups, pass a list: [{example}]"
        )
    missing = np.zeros(size(group), dtype=bool)
    for name, values in group.items():
        bad = np.isinf(values) if nan_policy == "omit" else ~np.isfinite(values)
        if bad.any():
            row = int(bad.argmax())
            where = f"column {name!r}, row {row} (counting from 0)"
            if np.isinf(values[row]):
                raise ValueError(f"{where} is infinite; correct it, or remove that row")
            raise ValueError(f'{where} is missing (NaN); nan_policy="omit" drops incomplete rows')
        missing |= np.isnan(values)
    label = ", ".join(map(repr, group))
    if missing.any():
        group = {name: values[~missing] for name, values in group.items()}
        if notes is not None:
            notes.append(
                f"{missing.sum()} of {len(missing)} rows of {label} were incomplete, and omitted."
            )
    if size(group) < LEAST_N:
        raise ValueError(
            f"resampling needs at least n={LEAST_N} rows, but {label} has {size(group)}"
        )
    return group
