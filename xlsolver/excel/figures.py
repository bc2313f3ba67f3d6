"""What the worksheet functions say of a plan, taken from its result ranges."""

from collections.abc import Callable, Mapping

from xlsolver.excel.arithmetic import CellError, lone
from xlsolver.excel.values import Rows
from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading import log
from xlsolver.workbook.reading.values.names import Names, is_all
from xlsolver.workbook.report.spellings import calendar_of, names_of

RANGES = ("Plan_Status", "Plan_Verdict", "Plan_Cost", "Plan_Costs", "Plan_Orders", "Plan_Stock")

Filter = Callable[[Value], bool]


class Figures:
    def __init__(self, problem: Problem, ranges: Mapping[str, Rows]) -> None:
        self._ranges = ranges
        self._periods = names_of(problem.periods)
        self._suppliers = names_of([supplier.name for supplier in problem.suppliers])
        self._products = names_of([product.name for product in problem.products])

    def status(self) -> Value | None:
        return self._range("Plan_Status")[0][0]

    def verdict(self) -> Value | None:
        return self._range("Plan_Verdict")[0][0]

    def cost(self) -> float:
        cost = self._range("Plan_Cost")[0][0]
        if not isinstance(cost, int | float):
            raise CellError("#N/A")
        return cost

    def costs(self) -> Rows:
        return self._table("Plan_Costs")

    def orders(self) -> Rows:
        return self._table("Plan_Orders")

    def order(self, period: Rows, supplier: Rows, product: Rows) -> float:
        keys = {"Supplier": _named(supplier, self._suppliers), "Product": _named(product, self._products)}
        return _sum(self.orders(), "Quantity", keys | {"Period": self._during(period)})

    def stock(self, period: Rows, product: Rows) -> float:
        """At the end of the period, or of the last one of a band."""
        keys = {"Period": self._during(period, last_only=True), "Product": _named(product, self._products)}
        return _sum(self._table("Plan_Stock"), "Closing", keys)

    def _range(self, name: str) -> Rows:
        if name not in self._ranges:
            raise CellError("#REF!")
        return self._ranges[name]

    def _table(self, name: str) -> Rows:
        self.cost()  # Raises where there is no plan: its empty tables would read as "order nothing".
        return [row for row in self._range(name) if any(value is not None for value in row)]

    def _during(self, period: Rows, last_only: bool = False) -> Filter:
        asked, names = lone(period), self._periods
        span = range(len(names))
        if asked is not None and not is_all(asked):
            try:
                span = calendar_of(names.spelled).span(asked)
            except log.CellError:
                raise CellError("#N/A") from None
        return lambda value: names.find(value) in (span[-1:] if last_only else span)


def _named(argument: Rows, names: Names) -> Filter:
    asked = lone(argument)
    if asked is None or is_all(asked):
        return lambda value: True
    position = names.find(asked)
    if position is None:
        raise CellError("#N/A")
    return lambda value: names.find(value) == position


def _sum(table: Rows, column: str, keys: Mapping[str, Filter]) -> float:
    total = 0.0
    for row in table[1:]:
        cells = dict(zip(table[0], row, strict=True))
        amount = cells[column]
        if isinstance(amount, int | float) and all(keep(cells[key] or "") for key, keep in keys.items()):
            total += amount
    return total
