"""What the plan's first period leaves to the next, as the rows of the rolled sheet's tables."""

from collections import defaultdict
from collections.abc import Iterator

from xlsolver.workbook.layout import Content
from xlsolver.workbook.reading import Inputs
from xlsolver.workbook.reading.terms.arrivals import Arrival
from xlsolver.workbook.reading.terms.carried import Bought, counts
from xlsolver.workbook.reading.values.names import word_key
from xlsolver.workbook.record import Record
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.parts import Table

Rows = list[tuple[Content, ...]]

_REAL = ("actual", "actuals", "real")
"""The other scenarios are only what might happen."""


def carried_rows(inputs: Inputs, plan: Record, count: int, keep_end: bool) -> dict[Table, Rows]:
    """For a plan of `count` periods that starts one period later. Each row has its table's parts in order."""
    carried = inputs.cycle.carried
    coming = [one for one in (*carried.on_the_way, *_placed(plan)) if one.expected]
    arrivals = [one for one in coming if one.period]
    horizon = inputs.cycle.horizon
    labels = horizon.labels(max([count, *(one.period for one in arrivals)]) + 1)
    ends = {rolled.FIRST_PERIOD: labels[1], rolled.LAST_PERIOD: labels[count], **horizon.lasting}
    products = inputs.task.problem.products
    return {
        rolled.HORIZON: [
            *((row.name, label) for row, label in ends.items()),
            *((rolled.SEEN.format(table), seen or rolled.NO_LINES) for table, seen in carried.seen.items()),
        ],
        rolled.STOCK: list(_stock(inputs, plan)),
        rolled.AGES: [
            (one.product, left, units)
            for one in plan.closing
            for left, units in enumerate(one.expiring, 1)
            if units and (one.product not in carried.never_expire or left < len(one.expiring))
        ],
        rolled.ON_THE_WAY: [
            (*one[:2], labels[one.period], one.ordered, one.expected)
            for one in sorted(arrivals, key=lambda one: one.period)
        ],
        rolled.ACCOUNTS: list(_accounts(inputs, plan)),
        rolled.BOUGHT: list(_bought(inputs, plan, keep_end)),
        rolled.RECEIVED: [
            *((product, number or None, units) for product, number, units in carried.due),
            *((one.product, None, one.expected) for one in coming if not one.period),
        ],
        rolled.PAST: [
            (products[one.product].name, one.period, one.demand) for one in inputs.cycle.actual_demands
        ],
    }


def actual_demand(inputs: Inputs) -> dict[int, float]:
    """In the first period, by product."""
    return {
        product: demand
        for scenario in inputs.task.scenarios
        if word_key(scenario.name) in _REAL
        for (period, product), demand in (scenario.stated or scenario.demand).items()
        if period == 0
    }


def _placed(plan: Record) -> Iterator[Arrival]:
    for order in plan.orders_in(0):
        for line in order.lines:
            in_time = line.units * (1.0 - line.reject_rate - line.late_rate)
            names, late = (line.product, order.supplier), line.units * line.late_rate
            yield Arrival(*names, line.arrival, line.units, round(in_time, 9))
            yield Arrival(*names, line.arrival + 1, None, round(late, 9))


def _stock(inputs: Inputs, plan: Record) -> Iterator[tuple[Content, ...]]:
    """A product that was added after the solve has no row, and so keeps the buyer's Opening stock."""
    names = [product.name for product in inputs.task.problem.products]
    in_table = dict(zip(names, inputs.cycle.carried.stock_in_table, strict=True))
    actual = {names[product]: demand for product, demand in actual_demand(inputs).items()}
    for name, _, demand, stock, waiting, _ in plan.closing:
        balance = round(stock - waiting + inputs.cycle.carried.put_off.get(name, 0.0), 9)
        yield name, max(0.0, balance), None, max(0.0, -balance), demand, actual.get(name), in_table.get(name)


def _accounts(inputs: Inputs, plan: Record) -> Iterator[tuple[Content, ...]]:
    names = (supplier.name for supplier in inputs.task.problem.suppliers)
    in_table = dict(zip(names, inputs.cycle.carried.spent_in_table, strict=True))
    placed = {order.supplier: sum(line.cost for line in order.lines) for order in plan.orders_in(0)}
    for name, spent in plan.spent.items():
        signed = name in placed or name in inputs.cycle.carried.signed
        yield name, "yes" if signed else "no", round(spent + placed.get(name, 0.0), 9), in_table.get(name)


def _bought(inputs: Inputs, plan: Record, keep_end: bool) -> Iterator[tuple[Content, ...]]:
    """Units count while the plan is one season. Once it moves on, each plan must keep the rules by itself."""
    counted = {counts(rule) for rule in inputs.task.problem.rules}
    counted &= {"value", "units"} if keep_end else {"value"}
    bought = defaultdict(Bought, inputs.cycle.carried.bought)
    for order in plan.orders_in(0):
        for line in order.lines:
            names = line.product, order.supplier
            bought[names] = bought[names].plus(line.units, line.cost)
    for names, (units, value) in sorted(bought.items()) if counted else ():
        yield *names, units if "units" in counted else None, value
