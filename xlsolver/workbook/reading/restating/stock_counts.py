"""Some exports give the same stock once for each day. Such lines must not add up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from xlsolver.workbook.cells import Area, Cells, Value
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.dates import Moment, moment_of, settled_dates
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.lines import LOT, SITE
from xlsolver.workbook.schema.needs import EXPIRY
from xlsolver.workbook.schema.parts import Column, Table

_LATEST, _ALL = "only the latest counts", "they add up"


def latest_counts(
    source: Cells, tables: Tables, table: Table, quantity: Column, lines: dict[int, list[Row]]
) -> dict[int, list[Row]]:
    """`lines` go by product. A date that is not read may be that of a count, or of a lot's receipt."""
    alike = defaultdict[tuple, list[Row]](list)
    for product, rows in lines.items():
        for row in rows:
            alike[product, row.get(SITE), row.get(LOT), row.get(EXPIRY)].append(row)
    groups = {key: rows for key, rows in alike.items() if rows[1:]}
    for days in _date_columns(source, [row for rows in groups.values() for row in rows], quantity):
        latest = {key: max(days[row] for row in rows) for key, rows in groups.items()}
        older = {row: key[0] for key, rows in groups.items() for row in rows if days[row] < latest[key]}
        if not older:
            continue
        goods = [Goods(at, row.get(quantity), row.values[quantity].place) for row, at in older.items()]
        text = (
            f"The lines of {quoted(tables.names[PRODUCT].spelled[goods[0].product])} have different dates."
            " Are they counts of the same stock on those days, or lots that add up?"
        )
        # Lots seldom come in on one day for every product.
        are_counts = len(set(latest.values())) == 1 and len(groups) == len(alike) and len(older) > 1
        options = (_LATEST, _ALL) if are_counts else (_ALL, _LATEST)
        if ask_about(tables, table, ["dated lines"], goods, text, *options, counts=False) == _LATEST:
            for one in goods:
                tables.log.record("left out", table.name, one.place, "Earlier counts", "a later one holds")
            return {at: [row for row in rows if row not in older] for at, rows in lines.items()}
    return lines


def _date_columns(source: Cells, rows: Sequence[Row], quantity: Column) -> list[Mapping[Row, Moment]]:
    """Those in which each of these rows has a date."""
    places = {row: row.values[quantity].place for row in rows}
    grids = {sheet: source.values(Area(sheet)) for sheet in {place.sheet for place in places.values()}}
    cells = {row: grids[place.sheet].get(place.row, {}) for row, place in places.items()}
    columns = [{row: line.get(at) for row, line in cells.items()} for at in next(iter(cells.values()), ())]
    return [days for column in columns if (days := _days(column))]


def _days(values: Mapping[Row, Value | None]) -> dict[Row, Moment]:
    texts = {value for value in values.values() if isinstance(value, str)}
    settled = settled_dates(texts)[0] or settled_dates(texts, "day")[0]
    days = {}
    for row, value in values.items():
        day = moment_of(settled.get(str(value), value)) if isinstance(value, str | datetime) else None
        if not (day and day.year):
            return {}
        days[row] = day
    return days
