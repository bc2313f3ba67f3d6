"""A bad row of a product that nobody needs is listed, and bars no plan."""

from collections import defaultdict

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.layout import TableLayout
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.terms.stakes import Stakes
from xlsolver.workbook.reading.values.names import name_key, quoted, some_of
from xlsolver.workbook.schema import HOMES, keys_of
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import DEMAND, ON_HAND, ON_ORDER

Faults = dict[str, tuple[str, Place, Value]]
"""By a product's `name_key`: the table, the first cell at fault, and the name."""


def faults_of_unneeded(tables: Tables, stakes: Stakes) -> Faults:
    refused: dict[str, dict[int, list[Place]]] = defaultdict(lambda: defaultdict(list))
    for place in filter(None, tables.log.refused):
        refused[place.sheet][place.row].append(place)
    faults: Faults = {}
    for table, layouts in tables.loader.layouts.items() if refused and stakes.are_known else ():
        for layout in (
            layouts if table is not DEMAND and (table.hosts or table in (ON_HAND, ON_ORDER)) else ()
        ):
            for name, place in _products_at(layout, refused[layout.sheet]):
                if tables.names[PRODUCT].find(name) is not None and not stakes.is_needed(name):
                    faults.setdefault(name_key(name), (table.name, place, name))
    return faults


def _products_at(layout: TableLayout, places: dict[int, list[Place]]) -> list[tuple[Value, Place]]:
    column = next((column for column, key in layout.keys.items() if key is PRODUCT), 0)
    across = {
        at: one.members[PRODUCT].value for one in layout.groups if PRODUCT in one.members for at in one.slots
    }
    # A supplier's own term, such as its order cost, bears on its other products too.
    shared = {at for at, (one, *_) in layout.slots.items() if one in HOMES and PRODUCT not in keys_of(one)}
    columns, found, name = {one.column for one in layout.columns} - shared, [], None
    for number, line in layout.lines.items():
        name = line.get(column, name)
        for place in sorted(one for one in places.get(number, ()) if one.column in columns):
            if product := across.get(place.column, name):
                found.append((product, place))
    return found


def list_faults(faults: Faults, log: Log) -> None:
    for table, place, name in faults.values():
        log.record(
            "left out", table, place, f"Rows of {quoted(name)}", "one cannot be read, and nobody needs it"
        )
    if faults:
        names = some_of(quoted(name) for _, _, name in faults.values())
        cause = f"The rows of {names} are left out: some cannot be read, and nobody needs these products."
        log.warn(next(iter(faults.values()))[1], cause, "As read lists the cells.")
