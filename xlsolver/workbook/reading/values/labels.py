"""A header's text, taken apart."""

import re
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.names import text_of

_UNIT = re.compile(r"(.+?) ?(?:[(\[]([^()\[\]]*)[)\]]|(?:in )?([%$€£¥]))")

_FULL_WIDTH = str.maketrans("（）［］％", "()[]%")


class Label(NamedTuple):
    """ "Unit price (EUR)" has the words "Unit price" and the unit "EUR"."""

    words: str
    unit: str


def label_of(value: Value) -> Label:
    text = text_of(value)[:200].translate(_FULL_WIDTH)
    found = _UNIT.fullmatch(text)
    return Label(found[1], found[2] or found[3] or "") if found else Label(text, "")
