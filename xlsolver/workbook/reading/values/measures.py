"""The units of `units.py`, as the matching of names and packs asks for them."""

from functools import lru_cache

from xlsolver.records.matching.packs import COUNT, Measure
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.units import PACKAGES, PIECE, SINGLES, SIZES, Unit, unit_of

_ORDINARY_WORDS = frozenset({"to", "no", "nos", "number", "item", "c", "th", "pr", "ha", "gross", "lf", "sy"})
"""In a description these are seldom units."""
_COUNTED = (PACKAGES | SINGLES) - {"sheet", "set", "kit", "ton"}


@lru_cache(maxsize=16_384)
def measure_of(word: str) -> Measure | None:
    """Of one word in a description."""
    if word in _ORDINARY_WORDS:
        return None
    if word == "er":
        return Measure(COUNT, 1.0)
    try:
        unit = unit_of(word)
    except CellError:
        return None
    if unit.base in SIZES.keys() - {PIECE} and unit.amount != 1:
        return None
    is_count = unit.known and (unit.base in _COUNTED or unit.amount != 1)
    return measure_in(unit) if unit.base in SIZES else Measure(COUNT, unit.amount) if is_count else None


def measure_in(unit: Unit | None) -> Measure | None:
    """Of the unit that a product is counted in. None where it has no size, as a case has none."""
    if unit is None or (unit.amount == 1 and unit.base not in SIZES and unit.base not in SINGLES):
        return None
    dimension, size = SIZES.get(unit.base, SIZES[PIECE])
    return Measure(dimension, size * unit.amount)
