"""The parents of Recipes are products too, though nobody quotes them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.tables.listing import is_name, naming_cells
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Key, Table
from xlsolver.workbook.schema.recipes import COMPONENT, PARENT, RECIPES


class MadeGoods:
    def __init__(self, recipes: Sequence[Row], products: Names) -> None:
        """All parents are known while the other tables are read, since they may head the columns."""
        self._recipes, self._products, self._bought = recipes, products, len(products)
        self._add_parents(recipes)

    def recipes_in_use(self, rows: Mapping[Table, list[Row]], load: Callable[[], list[Row]]) -> list[Row]:
        """Those of a parent that another table names, and of its parts. Other parents are forgotten."""
        named = {
            cell.value
            for table in rows
            if table is not RECIPES
            for cell in naming_cells(rows[table], PRODUCT)
        }
        positions = set(map(self._products.find, named))
        # A name that is still unknown may be a parent's, in a table whose faults are then worth telling.
        is_input = not self._recipes or None in positions or self._reached(self._recipes, positions)
        used = self._reached(load(), positions) if is_input else []
        self._products.keep_first(self._bought)
        self._add_parents(used)
        return used

    def _add_parents(self, recipes: Iterable[Row]) -> None:
        for cell in naming_cells(recipes, PARENT):
            if self._products.find(cell.value) is None:
                self._products.add(cell.value)

    def _reached(self, recipes: Sequence[Row], parents: Iterable[int | None]) -> list[Row]:
        by_parent, waiting, used = defaultdict(list), list(parents), set()
        for row in recipes:
            by_parent[position_of(self._products, row, PARENT)].append(row)
        while waiting:
            rows = by_parent.pop(parent, []) if (parent := waiting.pop()) is not None else []
            used.update(rows)
            waiting += (position_of(self._products, row, COMPONENT) for row in rows)
        # A row that names no parent is kept, to be refused.
        used.update(by_parent[None] if used else ())
        # A parent's name may stand alone, above its components.
        return [row for row in recipes if row in used and (row.values or COMPONENT in row.keys)]


def position_of(products: Names, row: Row, key: Key) -> int | None:
    value: Value | None = row.keys[key].value if key in row.keys else None
    return products.find(value) if value is not None and is_name(value) else None
