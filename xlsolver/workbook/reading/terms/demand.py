"""A demand, in whichever way its rows state it."""

import math
from collections.abc import Sequence
from typing import Any

from xlsolver.problem import amounts
from xlsolver.problem.amounts import Amount
from xlsolver.problem.terms import NO_DEMAND
from xlsolver.workbook.cells import Place, list_places
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry, agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.needs import (
    DEMAND,
    DISTRIBUTION,
    HIGH,
    LIKELY_TO,
    LOW,
    MEMBERSHIP,
    PROBABILITY,
    QUANTITY_NEEDED,
    STD_DEV,
)
from xlsolver.workbook.schema.parts import Column

_CORNERS = (LOW, QUANTITY_NEEDED, LIKELY_TO, HIGH)
_WAYS = {
    MEMBERSHIP: MEMBERSHIP,
    PROBABILITY: PROBABILITY,
    STD_DEV: STD_DEV,
    LOW: LOW,
    LIKELY_TO: LOW,
    HIGH: LOW,
}
_ROUNDING = 0.0015
"""Three outcomes of 0.333 are meant to add up to 1."""


class DemandReader:
    """A set of outcomes, or of Low to High, is replaced whole. Std dev and Distribution inherit."""

    def __init__(self, tables: Tables) -> None:
        self._log, self._is_whole = tables.log, DEMAND not in tables.unreadable
        self._stated = tables.lookup(QUANTITY_NEEDED, self._read)
        self._std_devs = tables.lookup(STD_DEV)
        self._distributions = tables.lookup(DISTRIBUTION)
        self._made: dict[tuple, Amount] = {}

    def over_periods(self, product: int) -> list[Amount]:
        columns = (
            lookup.over_periods(product) for lookup in (self._stated, self._std_devs, self._distributions)
        )
        return [self._amount(*entries) for entries in zip(*columns, strict=True)]

    def _read(self, rows: list[Row]) -> Entry | None:
        rows = [
            row
            for row in rows
            if QUANTITY_NEEDED in row.values
            or (not row.across and row.values.keys() - {STD_DEV, DISTRIBUTION})
            or {LOW, HIGH} <= row.values.keys()
        ]
        if not rows:
            return None
        cells = tuple(cell.place for row in rows for cell in row.values.values())
        return Entry(_stated(rows, self._log, self._is_whole), cells, rows[0])

    def _amount(self, stated: Entry | None, std_dev: Entry | None, distribution: Entry | None) -> Amount:
        if stated is None or stated.value is None:
            return NO_DEMAND
        if isinstance(stated.value, Amount):
            if std_dev and std_dev.value and self._stated.beats(std_dev, stated):
                cause = f"A Std dev cannot apply to the outcomes or range in {list_places(stated.cells)}."
                self._log.refuse(std_dev.cells[0], cause, "Type the mean Demand beside it.")
            return stated.value
        key = (stated.value, std_dev and std_dev.value, distribution and distribution.value)
        if key not in self._made:
            self._made[key] = _spread(*key, (distribution or stated).cells[0], self._log)
        return self._made[key]


def amount_of(rows: Sequence[Row], log: Log) -> Amount | None:
    """The one demand that these rows state, with nothing inherited; None once the reason is logged."""
    stated = _stated(rows, log, is_whole=True)
    if not isinstance(stated, float):
        return stated
    return _spread(stated, _shared(rows, STD_DEV, log), _shared(rows, DISTRIBUTION, log), rows[0].place, log)


def _shared(rows: Sequence[Row], column: Column, log: Log) -> Any:
    cells = [row.values[column][:2] for row in rows if column in row.values]
    return agreed(cells, column.name, log) if cells else None


def _spread(mean: float, std_dev: float | None, distribution: str | None, place: Place, log: Log) -> Amount:
    if distribution not in (None, "normal", "lognormal"):
        log.refuse(place, f"A {distribution} demand needs Low and High.", "Fill them in beside the Demand.")
    return (amounts.lognormal if distribution == "lognormal" else amounts.normal)(mean, std_dev or 0.0)


def _stated(rows: Sequence[Row], log: Log, is_whole: bool) -> Amount | float | None:
    """An amount, or a bare number that may yet get a Std dev. Unless `is_whole`, rows may be missing."""
    if any(row.is_damaged for row in rows):
        return None
    ways: dict[Column, tuple[Column, Place]] = {}
    for row in rows:
        for column, cell in row.values.items():
            if column in _WAYS and (cell.value or column is not STD_DEV):
                ways.setdefault(_WAYS[column], (column, cell.place))
    if len(ways) > 1:
        (first, first_place), (second, place), *_ = ways.values()
        cause = f"This demand has both {first.name} ({first_place}) and {second.name}."
        log.refuse(place, cause, "State its uncertainty in one way, and clear the other.")
        return None
    try:
        if LOW in ways:
            return _range(rows, log)
        if weight := next((column for column in (MEMBERSHIP, PROBABILITY) if column in ways), None):
            return _outcomes(rows, weight, log, is_whole)
    except CellError as error:
        log.refuse(next(iter(ways.values()))[1], error.cause, error.remedy)
        return None
    return _shared(rows, QUANTITY_NEEDED, log)


def _range(rows: Sequence[Row], log: Log) -> Amount:
    low, likely, likely_to, high = (_shared(rows, column, log) for column in _CORNERS)
    if low is None or high is None or (likely is None and likely_to is not None):
        raise CellError(
            "A range of demand lacks one of its points.",
            "Fill in Low and High, and Demand if any is likeliest.",
        )
    given = [corner for corner in (low, likely, likely_to, high) if corner is not None]
    if given != sorted(given):
        raise CellError("Low, Demand, Likely to and High are not in rising order.", "Correct them.")
    shape = ("uniform", "triangular", "trapezoidal")[len(given) - 2]
    # A uniform demand may show its mean in the Demand column.
    is_even = shape == "triangular" and math.isclose(2 * likely, low + high)
    if (named := _shared(rows, DISTRIBUTION, log)) not in (None, shape, "uniform" if is_even else shape):
        cause = f"These cells make a {shape} demand, not a {named} one."
        raise CellError(cause, "Clear the Distribution, or correct them.")
    if likely is None:
        return amounts.uniform(low, high)
    return amounts.trapezoid(low, likely, likely if likely_to is None else likely_to, high)


def _outcomes(rows: Sequence[Row], weight: Column, log: Log, is_whole: bool) -> Amount | None:
    weights_of: dict[float, list[tuple[float, Place]]] = {}
    for row in rows:
        if absent := [column.name for column in (QUANTITY_NEEDED, weight) if column not in row.values]:
            log.refuse(row.place, f"This outcome has no {absent[0]}.", "Type one, or delete the row.")
            return None
        weights_of.setdefault(row.get(QUANTITY_NEEDED), []).append(row.values[weight][:2])
    outcomes = [(outcome, agreed(cells, weight.name, log)) for outcome, cells in weights_of.items()]
    weights = [one for _, one in outcomes]
    if None in weights or not is_whole:
        return None
    if (named := _shared(rows, DISTRIBUTION, log)) is not None:
        raise CellError(f"A {named} demand takes no {weight.name}.", "Clear one of the two.")
    where = list_places(row.values[weight].place for row in rows)
    if weight is MEMBERSHIP:
        if max(weights) < 1 - 1e-9:
            raise CellError(
                f"The largest membership in {where} is {max(weights):g}, not 1.",
                "Give the most possible outcome 1.",
            )
        return amounts.fuzzy(outcomes)
    if abs(math.fsum(weights) - 1) > _ROUNDING:
        raise CellError(
            f"The probabilities in {where} add up to {math.fsum(weights):.6g}, not 1.",
            "Correct them, or add the missing outcome.",
        )
    return amounts.discrete(outcomes)
