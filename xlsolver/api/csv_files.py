"""A table as CSV for other programs."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_csv(table: pd.DataFrame) -> bytes:
    """With the byte order mark by which Excel recognises UTF-8."""
    return table.map(_inert).to_csv(index=False, float_format="%.15g").encode("utf-8-sig")


def _inert(value: object) -> object:
    """A spreadsheet would run a name such as =1+1. After an apostrophe it stays text."""
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value
