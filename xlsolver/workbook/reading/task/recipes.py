"""The Recipes table: which products are made, and what their demand means for the others."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from xlsolver.problem.amounts import certain
from xlsolver.problem.task import Scenario, Task, Variation
from xlsolver.problem.terms import Need, Problem
from xlsolver.records.recipes import Exploded, Line, circle_in, explode, parts_of
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.lookup import agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import some_of
from xlsolver.workbook.schema import needs
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.recipes import MAKES, PARENT, QUANTITY_IN_PARENT, RECIPES, SCRAP

_ALL_USE, _EXTRA = "It includes what went into recipes", "It is extra, such as spares or direct sales"


class Recipes:
    def __init__(self, tables: Restated) -> None:
        self._tables, self._names = tables, tables.names[PRODUCT].spelled
        self._rows: dict[int, list[Row]] = defaultdict(list)
        for row in tables.rows(RECIPES):
            if not row.is_damaged:
                self._rows[row.at(PARENT)].append(row)
        self._made = tables.made
        self._lines = [line for parent in sorted(self._made) for line in self._lines_of(parent)]
        if circle := circle_in(self._lines):
            row = next(row for row in self._rows[circle[-2]] if row.at(PRODUCT) == circle[-1])
            chain = ", which contains ".join(self._names[product] for product in circle[1:])
            cause = f"The recipes go round in a circle: {self._names[circle[0]]} contains {chain}."
            tables.log.refuse(row.place, cause, "Delete or correct one of these rows.")
            self._lines = []
        self._explode = partial(explode, lines=self._lines, parents=self._made)

    def without_purchases(self, problem: Problem) -> Problem:
        """What is made has no offers and no costs, and keeps a stock only where a row names it."""
        if not self._made:
            return problem
        products, by_period = list(problem.products), [list(row) for row in problem.needs]
        for product in self._made:
            terms, keeps = products[product], products[product].shelf_life != 1
            closing = self._is_named(needs.PRODUCTS.column("Closing stock"), product)[0] and keeps
            products[product] = replace(
                terms,
                whole_units=False,
                size=0.0,
                salvage_value=0.0,
                closing_stock=terms.closing_stock * closing,
            )
            for row, is_named in zip(by_period, self._is_named(needs.SAFETY_STOCK, product), strict=True):
                need = row[product]
                row[product] = Need(
                    need.demand, safety_stock=need.safety_stock * (is_named and keeps), on_order=need.on_order
                )
        offers = tuple(offer for offer in problem.offers if offer.product not in self._made)
        return replace(problem, products=tuple(products), offers=offers, needs=tuple(map(tuple, by_period)))

    def left_to_history(self, is_open: Mapping[int, list[bool]]) -> Mapping[int, list[bool]]:
        """Past usage of a part includes its recipes', so it counts only where nothing made has a demand."""
        if not self._lines:
            return is_open
        lookup = self._tables.lookup(needs.QUANTITY_NEEDED)
        typed = {product: list(map(bool, lookup.over_periods(product))) for product in self._made}
        forecast = (self._made - parts_of(self._made, self._lines)) & is_open.keys()
        always = parts_of(forecast, self._lines)
        parts = always | parts_of((product for product in self._made if any(typed[product])), self._lines)
        scheduled = list(map(any, zip(*typed.values(), strict=True)))
        left = {
            part: [
                one and not (part in always or taken)
                for one, taken in zip(is_open[part], scheduled, strict=True)
            ]
            for part in sorted(parts & is_open.keys())
        }
        if not (names := [self._names[part] for part in left if left[part] != is_open[part]]):
            return is_open
        text = (
            f"History has demand for {some_of(names)}, which Recipes also take."
            " Is that all of their use, or does it come on top?"
        )
        # Beside a history of dishes it is a till's, which counts each sale once.
        options = (_EXTRA, _ALL_USE) if forecast else (_ALL_USE, _EXTRA)
        places = [row.place for row in self._tables.rows(HISTORY)[:1]]
        about = (HISTORY.name, "of components")
        answer = self._tables.log.ask(about, HISTORY.name, places, text, options, products=names)
        return is_open if answer == _EXTRA else {**is_open, **left}

    def applied_to(self, task: Task) -> Task:
        """Variations and scenarios speak of the stated demand, so each goes through the recipes anew."""
        if not self._made:
            return task
        problem, sources, shared = self._explode(task.problem)
        if shared:
            cause = (
                f"The parts of {some_of(self._names[one] for one in shared)} rise and fall together,"
                " but are simulated as if each varied by itself."
            )
            remedy = "Each part's own risk holds. Take the spread of the total cost to be too narrow."
            self._tables.log.warn(self._rows[shared[0]][0].place, cause, remedy)
        return replace(
            task,
            problem=problem,
            sources=sources,
            made=frozenset(self._made),
            variations=tuple(
                replace(one, build=partial(_built, one, self._explode)) for one in task.variations
            ),
            scenarios=tuple(self._in_scenario(one, task.problem, problem) for one in task.scenarios),
        )

    def _in_scenario(self, scenario: Scenario, stated: Problem, planned: Problem) -> Scenario:
        """A figure for a bought product is all that was used of it."""
        by_period = [list(row) for row in stated.needs]
        of_parents = {cell: demand for cell, demand in scenario.demand.items() if cell[1] in self._made}
        for (period, product), demand in of_parents.items():
            by_period[period][product] = replace(by_period[period][product], demand=certain(demand))
        happened = self._explode(replace(stated, needs=tuple(map(tuple, by_period)))).problem
        derived = {
            (period, product): need.demand.mean
            for period, row in enumerate(happened.needs)
            for product, need in enumerate(row)
            if need.demand != planned.needs[period][product].demand
        }
        bought = {
            cell: one for cell, one in (derived | dict(scenario.demand)).items() if cell[1] not in self._made
        }
        return replace(scenario, demand=bought, stated=scenario.demand)

    def _lines_of(self, parent: int) -> Iterator[Line]:
        """A component may stand twice in one recipe, and then adds up."""
        rows, amounts = self._rows[parent], defaultdict[int, float](float)
        stated = [row.values[MAKES][:2] for row in rows if MAKES in row.values]
        makes = (stated and agreed(stated, MAKES.name, self._tables.log)) or 1.0
        for row in rows:
            amounts[row.at(PRODUCT)] += row.get(QUANTITY_IN_PARENT) * (1 + (row.get(SCRAP) or 0.0)) / makes
        return (Line(parent, component, amount) for component, amount in amounts.items() if amount)

    def _is_named(self, column: Column, product: int) -> list[bool]:
        entries = self._tables.lookup(column).over_periods(product)
        return [bool(entry and entry.row.at(PRODUCT) == product) for entry in entries]


def _built(variation: Variation, through_recipes: Callable[[Problem], Exploded]) -> Problem:
    return through_recipes(variation.build()).problem
