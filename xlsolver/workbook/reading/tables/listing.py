"""Which periods, suppliers and products there are."""

from collections.abc import Iterable, Iterator, Sequence

from xlsolver.workbook.cells import Fault, Place, Value
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names, is_all, name_key, nearest, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell, refuse_fault
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_PERIODS
from xlsolver.workbook.schema.needs import HOLDING, PRODUCTS
from xlsolver.workbook.schema.parts import Key
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS, TRANSPORT

LISTS = {SUPPLIER: SUPPLIERS, PRODUCT: PRODUCTS}
THE_SAME, DIFFERENT = "the same", "two different ones"
_LONGEST_COMPARED = 60
_MOST_SLIPS = 3
"""A list with more unknown names than this is in the supplier's own words."""
_UNNAMED = "Unnamed supplier"


def naming_cells(rows: Iterable[Row], key: Key) -> list[Cell]:
    """The first that names each thing: neither All nor unreadable."""
    cells: dict[Value, Cell] = {}
    for row in rows:
        if cell := row.keys.get(key):
            cells.setdefault(cell.value, cell)
    return [cell for cell in cells.values() if is_name(cell.value)]


def is_name(value: Value | None) -> bool:
    return value is not None and not isinstance(value, Fault) and not is_all(value)


def list_names(names: Names, key: Key, rows: Sequence[Row]) -> None:
    """From Suppliers or Products. The list stays open to Prices if it is empty or has a row for All."""
    rows = [row for row in rows if row.values or (key in row.keys and not _is_remark(row.keys[key].value))]
    cells = naming_cells(rows, key)
    for cell in cells:
        names.add(cell.value)
    names.open = not cells or not all(key in row.keys and is_name(row.keys[key].value) for row in rows)
    names.home = LISTS[key].name


def _is_remark(value: Value) -> bool:
    """A line of text under a list of names."""
    text = text_of(value).lower()
    return text.startswith(("note:", "notes:", "source:", "*")) or len(text.split()) > 9


def add_second_names(names: Names, pairs: Iterable[tuple[Value, Value]]) -> None:
    for first, second in pairs:
        if (position := names.find(first)) is not None and not is_all(second):
            names.also(second, position)


def add_quoted_names(names: Names, key: Key, prices: Sequence[Row], log: Log) -> None:
    """Beside a list, a new heading or a slip for a listed name stays unknown, and is refused later."""
    is_listed, added = not names.open, []
    cells = naming_cells(
        (row for row in prices if not (is_listed and key is PRODUCT and _is_heading(row, key))), key
    )
    mistyped = _slips_for_listed(cells, names) if is_listed else set()
    for cell in cells:
        value, place, _ = cell
        position = names.find(value)
        is_respelled = (
            not is_listed
            and names.find_first_name(value) is not None
            and name_key(value) != name_key(names.spelled[position or 0])
        )
        if position is None and value not in mistyped:
            names.add(value)
            added.append(cell)
        elif is_respelled and not _are_one(key, value, names.spelled[position or 0], place, log):
            names.add(value)
    _warn_of_twins(added, key, log)
    if is_listed and added:
        some = some_of([cell.value for cell in added])
        cause = f"{LISTS[key].name} does not list {some}, so none of its terms apply there."
        log.warn(
            added[0].place, cause, f"Correct a slip. If it is meant, give {LISTS[key].name} a row for All."
        )
    if not is_listed:
        # Without Prices nothing can be said of unknown names.
        names.open, names.home = not prices, PRICES.name
    if prices and not names and key is SUPPLIER:
        names.add(_UNNAMED)
        cause = f'Prices names no Supplier, so all its prices are read as those of one "{_UNNAMED}".'
        log.warn(
            prices[0].place, cause, "Add a column Supplier, or say in the table Columns which one is that."
        )
    elif prices and not names:
        remedy = (
            f"Name them in Prices or in a table {LISTS[key].name},"
            " or say in the table Columns which column does."
        )
        log.refuse(prices[0].place, f"No {key.name.lower()} is named.", remedy)


def _are_one(key: Key, value: Value, name: str, place: Place, log: Log) -> bool:
    """For spellings that differ in an accent, a kind of dash or leading zeros."""
    noun = key.name.lower()
    about, text = (
        (f"same {noun}", *sorted((name, text_of(value)))),
        f'Are {quoted(value)} and "{name}" the same {noun}?',
    )
    if not log.answer_to(about):
        cause = f'{quoted(value)} is read as the {noun} "{name}".'
        log.warn(place, cause, f"If they are two, list both in the table {LISTS[key].name}.")
    products = [name] if key is PRODUCT else None
    return (
        log.ask(about, PRICES.name, [place], text, (THE_SAME, DIFFERENT), products=products, share=0.0)
        == THE_SAME
    )


def some_of(names: Sequence[Value]) -> str:
    return ", ".join(map(quoted, names[:3])) + (f" and {len(names) - 3:,} more" if names[3:] else "")


def _is_heading(row: Row, key: Key) -> bool:
    return row.across and key in row.keys and row.keys[key].place.row != row.place.row


def _slips_for_listed(cells: Sequence[Cell], names: Names) -> set[Value]:
    unknown = [cell.value for cell in cells if names.find(cell.value) is None]
    if len(unknown) > _MOST_SLIPS:
        return set()
    quoted_ones = {names.find(cell.value) for cell in cells}
    unquoted = [name for position, name in enumerate(names.spelled) if position not in quoted_ones]
    listed = {name_key(name) for name in names.spelled}
    shortened = {slip for name in listed for slip in slips(name)} if unknown else set()
    return {
        value
        for value in unknown
        if (key := name_key(value)) in shortened
        or not listed.isdisjoint(slips(key))
        or nearest(value, unquoted, likeness=0.8)
    }


def _warn_of_twins(cells: Sequence[Cell], key: Key, log: Log) -> None:
    """A slip in Prices makes a new name, to which the other tables' costs and rules do not apply."""
    by_key = {name_key(cell.value): cell for cell in cells}
    for name, cell in by_key.items():
        if twin := next((by_key[slip] for slip in slips(name) if slip in by_key), None):
            cause = f"{quoted(cell.value)} and {quoted(twin.value)} ({twin.place}) are read as two names."
            remedy = f"Correct one if it is a slip, or list both in the table {LISTS[key].name}."
            log.warn(cell.place, cause, remedy)


def slips(name: str) -> Iterator[str]:
    """With a letter left out, or two swapped into order. Codes such as S1, S10 and AB differ on purpose."""
    if name.isalpha() and 2 < len(name) <= _LONGEST_COMPARED:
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
