"""From a column of cells to numbers, truth values or text."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd

from bootlib.tables.cells import ABSENT, DOUBTFUL, TRUTH, is_value, number, unit
from bootlib.tables.rows import Cell, quote

_CODE = re.compile("0[0-9]+")


def convert(
    name: str, cells: list[Cell], lines: list[int], mark: str, notes: list[str]
) -> pd.Series:
    """Numbers if every cell is one or is missing; otherwise the text, with nothing lost."""

    def example(cell: Cell) -> str:
        return f"Column {quote(name)} has {quote(cell)} on line {lines[cells.index(cell)]}"

    present = [cell for cell in cells if cell not in ABSENT]
    if present and all(str(cell).lower() in TRUTH for cell in present):
        texts = ["1" if TRUTH[str(cell).lower()] else "0" for cell in present]
        if len(present) == len(cells):
            return pd.Series([text == "1" for text in texts])
    else:
        texts = []
        for cell in present:
            if (text := number(cell, mark)) is None:
                sample = present[:: 1 + len(present) // 1000]
                if 2 * sum(map(is_value, sample)) >= len(sample):
                    notes.append(
                        f"{example(cell)}, which is not a number with decimal={mark!r}, so the "
                        "column was kept as text. Mend the cell, or empty it if it is missing."
                    )
                return _text(cells)
            texts.append(text)
    # Only a cell that differs from its number can have a unit.
    units = {unit(c): c for c, text in zip(present, texts, strict=True) if c is not text}
    units.pop("", None)
    if len(units) > 1 or ("%" in units and not all(map(unit, present))):
        notes.append(f"{example(units.popitem()[1])}, among other units, so it was kept as text.")
        return _text(cells)
    if any(isinstance(cell, str) and _CODE.fullmatch(cell) for cell in present):
        return _text(cells)  # postcodes and identifiers, whose leading zeros matter
    if "%" in units:
        texts = [_hundredth(text) for text in texts]
        notes.append(f"{example(present[0])}, which was read as {float(texts[0])}.")
    if doubtful := next((cell for cell in cells if cell in DOUBTFUL), None):
        notes.append(f"{example(doubtful)}, which was read as missing.")

    whole = all(len(text) <= 20 and text.lstrip("+-").isdigit() for text in texts)
    if whole and len(present) == len(cells):
        integers = [int(text) for text in texts]
        if min(integers) >= -(2**63) and max(integers) < 2**63:
            return pd.Series(integers, dtype=np.int64)
    values = np.array([float(text) for text in texts])
    for i in np.flatnonzero((np.abs(values) >= 2**53) | (values == 0)):
        if _is_altered(texts[i], float(values[i])):
            notes.append(f"{example(present[i])}, which a float can only hold as {values[i]}.")
            break
    column = np.full(len(cells), np.nan)
    column[[cell not in ABSENT for cell in cells]] = values
    return pd.Series(column)


def _text(cells: list[Cell]) -> pd.Series:
    # No dtype is given: pandas 3 infers str, and pandas 2 object, as their own readers do.
    return pd.Series([np.nan if cell == "" else str(cell) for cell in cells])


def _hundredth(text: str) -> str:
    """Shift the exponent, since 1.1 / 100 is not the float nearest to 0.011."""
    return repr(float(text) / 100) if re.search("[eEiI]", text) else f"{text}e-2"


def _is_altered(text: str, value: float) -> bool:
    """Whether a number overflowed, underflowed, or was whole and lost digits."""
    if value == 0 or np.isinf(value):
        return bool(re.match("[^eE]*[1-9]", text))
    return text.lstrip("+-").isdigit() and Decimal(text) != Decimal(value)
