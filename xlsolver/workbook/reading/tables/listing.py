"""Which periods, suppliers and products there are."""

from collections.abc import Iterable, Iterator, Sequence

from xlsolver.workbook.cells import Fault, Value
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.tables.settings import Chosen
from xlsolver.workbook.reading.values import periods
from xlsolver.workbook.reading.values.names import Names, is_all, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell, refuse_fault
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_PERIODS
from xlsolver.workbook.schema.needs import HOLDING, PRODUCTS
from xlsolver.workbook.schema.parts import Key
from xlsolver.workbook.schema.settings import PERIOD_COUNT
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS, TRANSPORT

LISTS = {SUPPLIER: SUPPLIERS, PRODUCT: PRODUCTS}
_LONGEST_COMPARED = 60


def _naming_cells(rows: Iterable[Row], key: Key) -> list[Cell]:
    """Those that name one thing: neither All nor unreadable."""
    cells = (row.keys.get(key) for row in rows)
    return [
        cell
        for cell in cells
        if cell and cell.value is not None and not isinstance(cell.value, Fault) and not is_all(cell.value)
    ]


def list_names(names: Names, key: Key, rows: Sequence[Row]) -> None:
    """From Suppliers or Products. The list stays open to Prices if it is empty or has a row for All."""
    rows = [row for row in rows if row.values or (key in row.keys and not _is_remark(row.keys[key].value))]
    cells = _naming_cells(rows, key)
    for cell in cells:
        names.add(cell.value)
    names.open, names.home = not cells or len(cells) < len(rows), LISTS[key].name


def _is_remark(value: Value) -> bool:
    """A line of text under a list of names."""
    text = text_of(value).lower()
    return text.startswith(("note:", "notes:", "source:", "*")) or len(text.split()) > 9


def add_quoted_names(names: Names, key: Key, prices: Sequence[Row], log: Log) -> None:
    added: list[Cell] = []
    for cell in _naming_cells(prices, key):
        value, place, _ = cell
        position = names.find(value)
        if position is None:
            names.add(value)
            added.append(cell)
        elif name_key(value) != name_key(names.spelled[position]):
            cause = f'{quoted(value)} is read as the {key.name.lower()} "{names.spelled[position]}".'
            log.warn(place, cause, f"If they are two, list both in the table {LISTS[key].name}.")
    _warn_of_twins(added, key, log)
    # Without Prices nothing can be said of unknown names.
    names.open, names.home = not prices, PRICES.name
    if prices and not names:
        remedy = f"Name them in Prices, or in a table {LISTS[key].name}."
        log.refuse(prices[0].place, f"No {key.name.lower()} is named.", remedy)


def _warn_of_twins(cells: Sequence[Cell], key: Key, log: Log) -> None:
    """A slip in Prices makes a new name, to which the other tables' costs and rules do not apply."""
    by_key = {name_key(cell.value): cell for cell in cells}
    for name, cell in by_key.items():
        if twin := next((by_key[slip] for slip in _slips(name[:_LONGEST_COMPARED]) if slip in by_key), None):
            cause = f"{quoted(cell.value)} and {quoted(twin.value)} ({twin.place}) are read as two names."
            remedy = f"Correct one if it is a slip, or list both in the table {LISTS[key].name}."
            log.warn(cell.place, cause, remedy)


def _slips(name: str) -> Iterator[str]:
    """With a letter left out, or two swapped into order. Codes such as S1, S10 and AB differ on purpose."""
    if name.isalpha() and len(name) > 2:
        for at in range(len(name)):
            if len(name) > 3:
                yield name[:at] + name[at + 1 :]
            if at and name[at - 1] > name[at]:
                yield name[: at - 1] + name[at] + name[at - 1] + name[at + 1 :]


def tiered_tables() -> Names:
    """What a row of Breaks can be for."""
    names = Names()
    names.add(PRICES.name, "Price", "Unit price")
    names.add(TRANSPORT.name, "Trucks", "Truck")
    names.add(HOLDING.name, "Stock")
    names.open = False
    return names


def list_periods(names: Names, rows: Sequence[Row], log: Log) -> list[Value]:
    values: list[Value] = []
    for value, place, _ in (row.keys[PERIOD] for row in rows if not _is_remark(row.keys[PERIOD].value)):
        try:
            refuse_fault(value)
        except CellError as error:
            log.refuse(place, error.cause, error.remedy)
        if (position := names.add(value)) == len(values):
            values.append(value)
        elif position < len(values) - 1:
            remedy = "Give each period a name of its own, such as Jan 2027 and Jan 2028."
            log.refuse(place, f"The period {quoted(value)} is listed twice.", remedy)
        if len(values) > MOST_PERIODS:
            log.give_up(place, f"This is past the limit of {MOST_PERIODS:,} periods.", "Plan fewer at once.")
    return values


def listed_calendar(values: Sequence[Value], names: Names, chosen: Chosen, log: Log) -> periods.Calendar:
    count = chosen[PERIOD_COUNT]
    if count and count != len(values):
        report = log.refuse if count > len(values) else log.warn
        cause = f"The setting Periods is {count}, but the Periods table lists {len(values)}."
        report(chosen.cells[PERIOD_COUNT].place, cause, "Clear the setting to plan all that are listed.")
    return periods.Listed(values, names, count)


def implied_calendar(demands: Sequence[Row], chosen: Chosen, log: Log) -> periods.Calendar:
    """From the rows that give demands: those of Demand, or else of History."""
    named = list(dict.fromkeys(cell.value for cell in _naming_cells(demands, PERIOD)))
    if demands and not named and PERIOD_COUNT not in chosen.cells:
        cause = "The number of periods is not given: Demand names none."
        log.refuse(demands[0].place, cause, "Add the setting Periods.")
    return periods.implied_by(named, chosen[PERIOD_COUNT])
