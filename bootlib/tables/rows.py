"""The rows that both formats are read into, and how messages quote them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

# Only a workbook has cells that are numbers already. An empty cell is "".
Cell = str | int | float


class Row(NamedTuple):
    """A row that is not empty."""

    line: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[Cell]
    after_gap: bool  # whether an empty row comes just before


def tidy(text: str) -> str:
    """Give one form to text that looks the same: accents, fixed spaces, invisible marks."""
    text = text.replace("\0", "")
    if text.isascii():
        return text
    text = re.sub("[\ufeff\u200b\u200e\u200f]", "", text)
    return unicodedata.normalize("NFC", re.sub("[\u00a0\u2007\u2009\u202f]", " ", text))


def quote(value: object) -> str:
    """A value for a message, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def describe(row: Row) -> str:
    """A row's place and contents, for a message."""
    return f"line {row.line} ({quote(' | '.join(str(c) for c in row.cells if c != ''))})"


def skip_option(lines: Sequence[int]) -> str:
    """The option that leaves these lines out, as the user would type it."""
    lines = sorted(set(lines))
    parts: list[str] = []
    first = 0
    for i, line in enumerate(lines):
        if i + 1 == len(lines) or lines[i + 1] != line + 1:
            run = lines[first : i + 1]
            parts += [f"*range({run[0]}, {line + 1})"] if len(run) > 8 else map(str, run)
            first = i + 1
    return f"skip_lines=[{', '.join(parts[:30])}{', ...' if len(parts) > 30 else ''}]"
