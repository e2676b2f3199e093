"""Reading CSV, TSV and xlsx files as people save them. See docs/reading-files.md."""

from bootlib.tables.read import read_table

__all__ = ["read_table"]
