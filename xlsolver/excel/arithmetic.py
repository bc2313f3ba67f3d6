"""The worksheet functions that need no plan: a fuzzy demand's expected value, and prices under tiers."""

from xlsolver.excel.values import Rows
from xlsolver.problem.amounts import fuzzy, trapezoid
from xlsolver.problem.terms import Offer
from xlsolver.problem.tiers import TOLERANCE, Tiers
from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.names import name_key
from xlsolver.workbook.reading.values.numbers import number_from_text

_INCREMENTAL = {name_key("all units"): False, name_key("incremental"): True}


class CellError(Exception):
    """The error that the formula's cell is to show, such as "#N/A"."""


def expected_demand(demands: Rows, memberships: Rows) -> float:
    if memberships == [[None]]:
        return _shape_mean([_amount(value) for value in _line(demands) if value is not None])
    pairs = [pair for pair in _pairs(demands, memberships) if pair != (None, None)]
    outcomes = [(_amount(demand), _amount(membership)) for demand, membership in pairs]
    if abs(max((membership for _, membership in outcomes), default=0.0) - 1) > TOLERANCE:
        raise CellError("#NUM!")
    return fuzzy(outcomes).mean


def total_price(quantity: Rows, starts: Rows, prices: Rows, discount: Rows) -> float:
    tiers = _tiers(starts, prices, discount)
    return tiers.total(_orderable(quantity, tiers))


def unit_price(quantity: Rows, starts: Rows, prices: Rows, discount: Rows) -> float:
    """Under an incremental discount, the average."""
    tiers = _tiers(starts, prices, discount)
    units = _orderable(quantity, tiers)
    return tiers.total(units) / units if units and tiers.incremental else tiers.rates[tiers.level(units)]


def lone(cells: Rows) -> Value | None:
    values = _line(cells)
    if len(values) > 1:
        raise CellError("#VALUE!")
    return values[0]


def _shape_mean(corners: list[float]) -> float:
    """A triangle's three corners or a trapezoid's four."""
    if len(corners) not in (3, 4) or corners != sorted(corners):
        raise CellError("#NUM!")
    return trapezoid(corners[0], corners[1], corners[-2], corners[-1]).mean


def _tiers(starts: Rows, prices: Rows, discount: Rows) -> Tiers:
    quoted = {
        (_amount(start), _amount(price)) for start, price in _pairs(starts, prices) if price is not None
    }
    incremental = _INCREMENTAL.get(name_key(lone(discount) or "all units"))
    if incremental is None or not quoted:
        raise CellError("#VALUE!")
    rising, rates = zip(*sorted(quoted), strict=True)
    if len(set(rising)) < len(rising):
        raise CellError("#NUM!")
    return Tiers(rising, rates, incremental)


def _orderable(quantity: Rows, tiers: Tiers) -> float:
    units = _amount(lone(quantity) or 0.0)
    if 0 < units < Offer(0, 0, 0, tiers).least_order - TOLERANCE:
        raise CellError("#N/A")
    return units


def _pairs(first: Rows, second: Rows) -> list[tuple[Value | None, Value | None]]:
    try:
        return list(zip(_line(first), _line(second), strict=True))
    except ValueError:
        raise CellError("#VALUE!") from None


def _line(cells: Rows) -> list[Value | None]:
    if len(cells) > 1 and len(cells[0]) > 1:
        raise CellError("#VALUE!")
    return [value for row in cells for value in row]


def _amount(value: Value | None) -> float:
    try:
        number = number_from_text(value) if isinstance(value, str) else value
    except ValueError:
        raise CellError("#VALUE!") from None
    if not isinstance(number, float):
        raise CellError("#VALUE!")
    if number < 0:
        raise CellError("#NUM!")
    return number
