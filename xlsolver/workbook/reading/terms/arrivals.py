"""What arrives of earlier orders. A fresh OnOrder stands for those that a roll carried."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlsolver.problem.terms import Need, Problem
from xlsolver.problem.wording import amount, when
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.open_orders import OpenLine
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.terms.rolled_rows import rows_by
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import ON_ORDER

Needs = tuple[tuple[Need, ...], ...]

_LACKS = {
    "carried": "The new OnOrder lacks it, though it has other orders of that supplier or product.",
    "not named": "The new OnOrder has no order of that supplier or product.",
}


class Arrival(NamedTuple):
    product: str
    supplier: str
    period: int
    ordered: float | None
    """None for the late share of an order."""
    expected: float


class _Carried(NamedTuple):
    arrival: Arrival
    product: int
    supplier: int | None
    place: Place

    @property
    def goods(self) -> Goods:
        return Goods(self.product, self.arrival.expected, self.place)


def with_carried_orders(tables: Restated, problem: Problem) -> tuple[Needs, list[Arrival]]:
    """Also gives those that still count."""
    rows = rows_by(tables, rolled.ON_THE_WAY, PRODUCT)
    carried = [one for product, row in rows if (one := _carried(tables, problem, product, row))]
    kept = (_not_in_export if tables.open_orders.is_fresh else _not_typed_too)(tables, problem, carried)
    more = defaultdict[tuple[int, int], float](float)
    for one in kept:
        more[one.arrival.period, one.product] += one.arrival.expected
    return with_more(problem, more), [one.arrival for one in kept]


def with_more(problem: Problem, more: Mapping[tuple[int, int], float]) -> Needs:
    """By period and product."""
    needs = [list(row) for row in problem.needs]
    for (period, product), units in more.items():
        if period < len(needs):
            need = needs[period][product]
            needs[period][product] = replace(need, on_order=max(round(need.on_order + units, 9), 0.0))
    return tuple(map(tuple, needs))


def _carried(tables: Restated, problem: Problem, product: int, row: Row) -> _Carried | None:
    value, place, *_ = row.keys[PERIOD]
    try:
        span = tables.calendar.span(value)
        if len(span) > 1 or span.start < 0:
            remedy = f"Type the one period in which it arrives: {tables.calendar.labels[0]} or later."
            raise CellError(f"An order on its way cannot arrive in {quoted(value)}.", remedy)
    except CellError as error:
        tables.log.refuse(place, error.cause, error.remedy)
        return None
    supplier, ordered, expected = row.keys[SUPPLIER].value, row.get(rolled.ORDERED), row.get(rolled.EXPECTED)
    expected = (ordered or 0.0) if expected is None else expected
    arrival = Arrival(problem.products[product].name, text_of(supplier), span.start, ordered, expected)
    return _Carried(arrival, product, tables.names[SUPPLIER].find(supplier), row.place)


def _in_words(problem: Problem, one: _Carried) -> str:
    product, supplier, period, ordered, expected = one.arrival
    due = f"in {when(problem, period)}" if period < len(problem.periods) else "after the plan"
    return f"{amount(ordered or expected)} of {quoted(product)} from {supplier}, due {due}"


def _not_in_export(tables: Restated, problem: Problem, carried: Sequence[_Carried]) -> list[_Carried]:
    named = tables.open_orders.named
    products, suppliers = {product for product, _ in named}, {supplier for _, supplier in named} - {None}
    replaced, kept = list[_Carried](), list[_Carried]()
    doubtful: dict[str, list[_Carried]] = defaultdict(list)
    for one in carried:
        if one.product in products and (one.supplier in suppliers or (one.product, None) in named):
            replaced.append(one)
        elif one.product in products or one.supplier in suppliers:
            doubtful["carried"].append(one)
        else:
            (doubtful["not named"] if one.arrival.ordered else kept).append(one)
    for kind, its in doubtful.items():
        more = f", and {len(its) - 1:,} more like it" * (len(its) > 1)
        text = f"The roll carried {_in_words(problem, its[0])}{more}. {_LACKS[kind]} Is it still to come?"
        answer = ask_about(
            tables, ON_ORDER, [kind], [one.goods for one in its], text, "it is to come", "it is not"
        )
        (replaced if answer == "it is not" else kept).extend(its)
    _list_differences(tables, problem, [one for one in replaced if one.arrival.ordered])
    return kept


def _list_differences(tables: Restated, problem: Problem, replaced: Sequence[_Carried]) -> None:
    lines: dict[int, list[OpenLine]] = defaultdict(list)
    for line in tables.open_orders.lines:
        lines[line.product].append(line)
    for one in replaced:
        its = [line for line in lines[one.product] if line.supplier in (None, one.supplier)]
        period, found = min(one.arrival.period, len(problem.periods)), f"Carried: {_in_words(problem, one)}"
        due = [line.quantity for line in its if min(line.period, len(problem.periods)) == period]
        if one.arrival.ordered in (*due, sum(due)):
            tables.log.record("left out", rolled.SHEET, one.place, "Carried orders", "OnOrder has them too")
            continue
        has = ", ".join(f"{amount(line.quantity)} on {line.due}" for line in its[:3]) or "none"
        has += " and more" * (len(its) > 3)
        tables.log.record("left out", rolled.SHEET, one.place, found, f"OnOrder stands for it, and has {has}")
        cause = f"The roll carried {_in_words(problem, one)}, but the new OnOrder has {has}."
        tables.log.warn(one.place, cause, "OnOrder is used. If an order is missing there, add it.")


def _not_typed_too(tables: Restated, problem: Problem, carried: Sequence[_Carried]) -> list[_Carried]:
    """A list kept by hand adds to the carried orders, but the buyer may have typed one of them into it."""
    twins = [
        one
        for one in carried
        if one.arrival.expected
        and one.arrival.period < len(problem.needs)
        and problem.needs[one.arrival.period][one.product].on_order
        in (one.arrival.ordered or None, one.arrival.expected)
    ]
    if not twins or tables.open_orders.is_as_at_the_roll:
        return list(carried)
    text = (
        f"The roll carried {_in_words(problem, twins[0])}, and OnOrder has as many then. Are they two orders?"
    )
    goods = [one.goods for one in twins]
    if ask_about(tables, ON_ORDER, ["typed too"], goods, text, "two orders", "one order") == "one order":
        return [one for one in carried if one not in twins]
    for one in twins:
        cause = (
            f"OnOrder has the same quantity of {one.arrival.product} in this period, and both are counted."
        )
        tables.log.warn(one.place, cause, "If they are one order, clear one of the two.")
    return list(carried)
