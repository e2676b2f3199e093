"""From the text of a CSV or TSV file to rows."""

import csv
import io
import re
from collections.abc import Container

from bootlib.tables import limits, separators
from bootlib.tables.rows import Cell, Row, quote, tidy


def read_rows(
    text: str, separator: str | None, decimal: str | None, skip: Container[int], notes: list[str]
) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator that gave them."""
    text = tidy(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    limits.check(text.count("\n") + 1, limits.MAX_LINES, "lines")
    lines = io.StringIO(text).readlines()
    if len(lines) > 2 and lines[0].startswith("```") and lines[-1].strip() == "```":
        lines[0] = lines[-1] = "\n"  # copied from Markdown with its fence
    if lines and (declared := re.fullmatch(r'(?i)"?sep=([^\w"])"?[ ,;]*\n?', lines[0])):
        separator = declared[1] if separator is None else separator
        lines[0] = "\n"
    # Skipped lines are blanked before parsing, so that one with a broken quote can be skipped.
    lines = ["\n" if i in skip else line for i, line in enumerate(lines, 1)]
    if separator is None:
        separator = separators.detect(lines, decimal)
    if separator.strip(" "):
        limits.check(sum(line.count(separator) + 1 for line in lines), limits.MAX_CELLS, "cells")
    elif separator:
        cells = 0
        for line in lines:
            cells += len(line.split(maxsplit=limits.MAX_COLUMNS))
            limits.check(cells, limits.MAX_CELLS, "cells")
    try:
        return _parse(lines, separator, skip, notes), separator
    except _BadQuote:
        # csv refuses even a space after a closing quote.
        spaces = re.compile(f'" +(?=[{re.escape(separator)}\n]|$)')
        return _parse([spaces.sub('"', line) for line in lines], separator, skip, notes), separator


class _BadQuote(ValueError):
    pass


def _parse(lines: list[str], separator: str, skip: Container[int], notes: list[str]) -> list[Row]:
    rows: list[Row] = []
    line, gap, swallowed = 1, False, []
    try:
        for fields in separators.reader(lines, separator, strict=True):
            limits.check(len(fields), limits.MAX_COLUMNS, "columns")
            span = 1 + "".join(fields).count("\n")
            cells: list[Cell] = [field.strip() for field in fields]
            # A lone "" is how pandas and csv write a missing value in a single column.
            if any(cells) or (rows and not separator and lines[line - 1].strip() == '""'):
                rows.append(Row(line, cells, gap))
                gap = False
            elif line not in skip:
                gap = True
            if span > 1 and len(cells) > 1:
                parts = lines[line - 1 : line - 1 + span]
                if all(part.count(separator) >= len(cells) - 1 for part in parts):
                    swallowed.append((line, line + span - 1))
            line += span
    except csv.Error as error:
        place = f"line {line} ({quote(lines[line - 1].strip())})"
        if "field limit" in str(error):
            raise ValueError(
                f"{place} has a quote that never closes, or a cell past the limit of "
                f"{csv.field_size_limit():,} characters."
            ) from None
        raise _BadQuote(
            f"{place} has a quote that does not close at the end of its field. "
            f"Mend it, or add {line} to skip_lines= to leave the line out."
        ) from None
    notes += [
        f"Lines {first} to {last} were read as one row, because a quoted value spans them. "
        "If they are separate rows, remove the stray quotes."
        for first, last in swallowed[:1]
    ]
    return rows
