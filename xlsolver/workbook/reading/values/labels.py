"""What one header cell says."""

import re
from functools import cache
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.names import text_of, word_key
from xlsolver.workbook.schema import PROBLEM_TABLES
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.parts import Column, Key, Table

_UNIT = re.compile(r"(.+?) ?(?:[(\[]([^()\[\]]*)[)\]]|(?:in )?([%$€£¥]))")
_LEVEL = re.compile(r"(?:dl|discountlevel)([1-9]\d?)")
REMARK_WORDS = re.compile(r"\b(notes?|comments?|remarks?|description|source)\b", re.IGNORECASE)
_REMARK = re.compile(rf"({REMARK_WORDS.pattern}|total|sum)( ?[:(].*)?|#.*", re.IGNORECASE)
_PERCENT = re.compile(r"%|percent|pct", re.IGNORECASE)

# Prices and demands are left out: they are often copied into other tables only to be seen.
TERMS = {
    name: (table, column)
    for table in reversed(PROBLEM_TABLES)
    if not table.listed and not table.required
    for column in table.columns
    for name in (column.name, *column.aliases)
    if name != "Quantity" and column is not table.tier_start
}
"""The table and the column of each term, by its name."""


class Label(NamedTuple):
    """A header taken apart: "Unit price (EUR)" has the words "Unit price" and the unit "EUR"."""

    words: str
    unit: str

    @property
    def in_percent(self) -> bool:
        return bool(_PERCENT.search(self.unit))


def label_of(value: Value) -> Label:
    text = text_of(value)[:200]
    found = _UNIT.fullmatch(text)
    return Label(found[1], found[2] or found[3] or "") if found else Label(text, "")


@cache
def _vocabulary(table: Table) -> dict[str, Key | Column]:
    parts = table.parts if table.listed else (*table.parts, PARAMETER)
    aliases = {word_key(alias): part for part in parts for alias in part.aliases}
    return aliases | {word_key(part.name): part for part in parts}


def meaning(value: Value | None, table: Table) -> Key | Column | None:
    return _vocabulary(table).get(word_key(label_of(value).words)) if isinstance(value, str) else None


def is_alias(value: Value, part: Key | Column) -> bool:
    return word_key(label_of(value).words) != word_key(part.name)


def level_of(value: Value | None) -> int:
    """2 for "DL2"; 0 for anything that is no discount level."""
    found = _LEVEL.fullmatch(word_key(label_of(value).words)) if isinstance(value, str) else None
    return int(found[1]) if found else 0


def is_remark(value: Value) -> bool:
    """A header that says its column is for people: "Note: old price", but not "Note pads"."""
    return isinstance(value, str) and bool(_REMARK.fullmatch(text_of(value)))
