"""Within a period, the plan lets any arrival serve any need. Their days may show that one comes too late."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import amount
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.open_orders import OpenLine, in_words
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.terms.arrivals import Needs, with_more
from xlsolver.workbook.schema.needs import ON_ORDER

_BUY, _WAIT = "buy for the need", "the need can wait"


class _Late(NamedTuple):
    line: OpenLine
    needed_on: date
    short: float
    put_off: float
    """What must count as the next period's, for the plan to buy what is short."""


def with_late_orders_put_off(tables: Restated, problem: Problem) -> tuple[Needs, dict[str, float]]:
    """Also gives, by product, what is put off from the first period: it is in stock by that period's end."""
    late = list(_too_late(tables, problem))
    if not late:
        return problem.needs, {}
    line, day, short, _ = late[0]
    text = (
        f"{in_words(tables, line)} is due on {line.due}, but {amount(short)} are lacking on {day}."
        " Can that need wait for it?"
    )
    options = (_BUY, _WAIT) if all(_can_be_bought(problem, one.line) for one in late) else (_WAIT, _BUY)
    goods = [Goods(one.line.product, one.short, one.line.place) for one in late]
    if ask_about(tables, ON_ORDER, ["after the need"], goods, text, *options) == _WAIT:
        return problem.needs, {}
    more = defaultdict[tuple[int, int], float](float)
    for line, _, _, units in late:
        more[line.period, line.product] -= units
        more[line.period + 1, line.product] += units
        tables.log.record(
            "conversion", ON_ORDER.name, line.place, "Due after the need", "serves the next period"
        )
    first = {problem.products[one.line.product].name: one.put_off for one in late if one.line.period == 0}
    return with_more(problem, more), first


def _can_be_bought(problem: Problem, line: OpenLine) -> bool:
    offers = (problem.offers[position] for position in problem.product_offers[line.product])
    return any(problem.arrival_period(offer) <= line.period for offer in offers)


def _too_late(tables: Restated, problem: Problem) -> Iterator[_Late]:
    """Follows each product's stock as if only what is lacking were bought."""
    needs = defaultdict[tuple[int, int], list[tuple[date, float]]](list)
    for product, period, day, units in tables.open_orders.dated_needs:
        needs[product, period].append((day, units))
    orders = defaultdict[tuple[int, int], list[OpenLine]](list)
    for line in tables.open_orders.lines:
        if (line.product, line.period) in needs:
            orders[line.product, line.period].append(line)
    for product in sorted({product for product, _ in orders}):
        stock = problem.products[product].opening_balance
        for period, row in enumerate(problem.needs):
            need = row[product]
            stock += need.on_order
            spare = stock - need.demand.mean - need.safety_stock
            gaps = _gaps(stock, orders[product, period], needs[product, period])
            bought = max(-spare, 0.0)
            if (widest := max(gaps, key=lambda gap: gap[0], default=None)) and round(widest[0], 9) > bought:
                bought, day, line = widest
                yield _Late(line, day, bought, min(spare + bought, need.on_order))
            stock += bought - need.demand.mean


def _gaps(
    stock: float, lines: Sequence[OpenLine], needs: Sequence[tuple[date, float]]
) -> Iterator[tuple[float, date, OpenLine]]:
    """What is lacking on each day of need on which an order is still to come. `stock` includes the orders."""
    for day, units in sorted(needs):
        stock -= units
        if later := [line for line in lines if line.day and line.day > day]:
            yield sum(line.quantity for line in later) - stock, day, later[0]
