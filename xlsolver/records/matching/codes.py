"""Article numbers, barcodes and makers' part numbers."""

import re
from collections import defaultdict
from collections.abc import Sequence

from xlsolver.records.matching.names import Item, plain

_SHORTEST_BARCODE, _SHORTEST_TELLING = 11, 6
"""Excel drops the zero that starts a UPC of 12 digits."""
_BLANKS = ("na", "none", "tbc", "tbd", "unknown")


class Codes:
    """Those of the buyer's products."""

    def __init__(self, products: Sequence[Item]) -> None:
        self._products: dict[str, list[int]] = defaultdict(list)
        for position, one in enumerate(products):
            for code in {*map(_key, one.codes)} - {""}:
                self._products[code].append(position)

    def shared_with(self, line: Item) -> dict[int, str]:
        """By product, the line's longest code that it has too."""
        codes = sorted(line.codes, key=len) if self._products else ()
        return {product: code for code in codes for product in self._products.get(_key(code), ())}


def may_be_chance(code: str) -> bool:
    """Two firms that count their articles up from 1 share many numbers."""
    return code.isdigit() and len(code) < _SHORTEST_TELLING


def has_barcode(item: Item) -> bool:
    return any(map(_is_barcode, item.codes))


def _is_barcode(code: str) -> bool:
    """By its check digit."""
    if not (code.isascii() and code.isdigit() and len(code) >= _SHORTEST_BARCODE):
        return False
    return sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(reversed(code))) % 10 == 0


def _key(code: str) -> str:
    """A point or a slash between digits stays: 1.5 is not 15."""
    key = re.sub(r"[\s_-]|(?<!\d)[./]|[./](?!\d)", "", plain(code))
    if key in _BLANKS or not any(map(str.isalnum, key)):
        return ""
    return key.lstrip("0") if key.isdigit() else key
