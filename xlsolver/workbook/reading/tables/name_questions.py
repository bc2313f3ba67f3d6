"""Two spellings may be one name, and an unknown name may be a known one. Neither is decided in silence."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import islice

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import DIFFERENT, LISTS, THE_SAME, naming_cells, slips
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import (
    Names,
    loose_key,
    name_key,
    nearest,
    quoted,
    some_of,
    text_of,
)
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.words import words
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import DEMAND, ON_HAND, ON_ORDER
from xlsolver.workbook.schema.parts import Key, Table
from xlsolver.workbook.schema.planning import RULES
from xlsolver.workbook.schema.supply import PRICES
from xlsolver.workbook.schema.tenders import ROUND

_LEAVE_OUT, _NEW, _EACH = "leave out", "a new one", "ask about each"
_MOST_ASKED, _MOST_OFFERED, _MOST_COMPARED = 20, 12, 300
_LEGAL_FORMS = frozenset(words("rows")["legal_forms"])


def join_twin_suppliers(prices: Sequence[Row], names: Names, log: Log) -> None:
    """Before they are listed. A slip makes a new supplier, to which no other table's terms apply."""
    met = {loose_key(name): name for name in names.spelled}
    cells = (cell for cell in naming_cells(prices, SUPPLIER) if names.find(cell.value) is None)
    bidders = {cell.value for row in prices if (cell := row.keys.get(SUPPLIER)) and (row.get(ROUND) or 1) < 2}
    same: dict[Value, str] = {}
    for value, place, _ in islice(cells, _MOST_COMPARED):
        twin = next((name for name in met.values() if _bare(name) == _bare(value)), None)
        near = twin or next((one for one in met.values() if _is_near(one, value) and names.open), None)
        if not near and len(longer := [one for one in met.values() if _is_short_for(value, one)]) == 1:
            # One who bids only in a later round is most likely that bidder.
            near, twin = longer[0], None if value in bidders else longer[0]
        if near and loose_key(value) not in met:
            about, options = (
                ("same supplier", *sorted((near, text_of(value)))),
                (THE_SAME, DIFFERENT)[:: 1 if twin else -1],
            )
            text = f"Are {quoted(value)} and {quoted(near)} the same supplier?"
            if log.ask(about, PRICES.name, [place], text, options, share=0.0) == THE_SAME:
                same[value] = near
                continue
            if log.answer_to(about):
                names.add(near)
                names.add(value)
        met.setdefault(loose_key(value), text_of(value))
    for row in prices if same else ():
        if (cell := row.keys.get(SUPPLIER)) and cell.value in same:
            row.keys[SUPPLIER] = cell._replace(value=same[cell.value])
            log.record("conversion", PRICES.name, cell.place, quoted(cell.value), same[cell.value])
    for value, name in same.items():
        names.stands_for(value, name)


def _bare(name: Value) -> str:
    """Without the marks that people put or leave as they please. Between digits they count."""
    return re.sub(r"(?<!\d)[.,'\"()-]|[.,'\"()-](?!\d)", "", loose_key(text_of(name).replace("&", " and ")))


def _is_short_for(name: Value, other: Value) -> bool:
    """As "Delta" may be for "Delta Pack", though not "Supplier" for "Supplier 2"."""
    short, long = (re.findall(r"\w+", text_of(one).lower()) for one in (name, other))
    rest = long[len(short) :]
    return (
        bool(short and rest)
        and long[: len(short)] == short
        and all(len(one) > 1 and one.isalpha() for one in rest)
    )


def _is_near(name: Value, other: Value) -> bool:
    first, second = (
        " ".join(w for w in re.findall(r"\w+", text_of(one).lower()) if w not in _LEGAL_FORMS)
        for one in (name, other)
    )
    keys = name_key(name), name_key(other)
    return (
        (bool(first) and first == second and not re.search(r"[-+]", "".join(keys)))
        or keys[0] in slips(keys[1])
        or keys[1] in slips(keys[0])
    )


def with_names_settled(table: Table, rows: list[Row], names: Mapping[Key, Names], log: Log) -> list[Row]:
    """Without the rows that are to be left out. A name that stays unknown is refused as it is looked up."""
    for key in LISTS if table is not RULES else ():
        known, cells = names[key], naming_cells(rows, key)
        unknown = [] if known.open else [cell for cell in cells if known.find(cell.value) is None]
        if unknown:
            named = {known.find(cell.value) for cell in cells}
            absent = [name for position, name in enumerate(known.spelled) if position not in named]
            out = _Strangers(table, key, known, absent, log).left_out(unknown)
            for row in (row for row in rows if key in row.keys and row.keys[key].value in out):
                log.record(
                    "left out",
                    table.name,
                    row.keys[key].place,
                    f"Rows of other {key.name.lower()}s",
                    f"not in {known.home}",
                )
            rows = [row for row in rows if key not in row.keys or row.keys[key].value not in out]
    return rows


class _Strangers:
    def __init__(self, table: Table, key: Key, known: Names, absent: Sequence[str], log: Log) -> None:
        """`absent` are the known names that the table has no row for."""
        self._table, self._key, self._known, self._absent, self._log = table, key, known, absent, log

    def left_out(self, cells: Sequence[Cell]) -> set[Value]:
        """An export lists much that nobody prices. In Demand or a lock, no name is passed over."""
        table = self._table
        is_export = (
            self._key is PRODUCT
            and table not in (DEMAND, PRICES)
            and (table.hosts or table in (ON_HAND, ON_ORDER))
        )
        doubtful = [cell for cell in cells[:_MOST_COMPARED] if not is_export or self._is_slip(cell.value)]
        others = [cell for cell in cells if cell not in doubtful] if is_export else []
        out = {cell.value for cell in doubtful[:_MOST_ASKED] if self._is_left_out(cell, assumes=False)}
        if others[1:] and self._absent and self._asked_of_all(others) == _EACH:
            others, asked = others[_MOST_ASKED:], others[:_MOST_ASKED]
        else:
            others, asked = ([], others) if len(others) == 1 and self._absent else (others, [])
        return (
            out
            | {cell.value for cell in others}
            | {cell.value for cell in asked if self._is_left_out(cell, assumes=True)}
        )

    def _is_slip(self, value: Value) -> bool:
        """Codes differ in a digit on purpose."""
        digits = re.findall(r"\d", text_of(value))
        alike = (name for name in self._absent[:_MOST_COMPARED] if re.findall(r"\d", name) == digits)
        return self._known.is_shared(value) or nearest(value, alike, likeness=0.8) is not None

    def _asked_of_all(self, cells: Sequence[Cell]) -> str | None:
        table, some = self._table.name, some_of((quoted(cell.value) for cell in cells), 3)
        text = (
            f"{table} has lines for {some}, which {self._known.home} does not have. Are they to be left out?"
        )
        places = (cell.place for cell in cells)
        return self._log.ask(
            (table, "other products"),
            table,
            places,
            text,
            (_LEAVE_OUT, _EACH),
            products=self._absent,
            share=0.0,
        )

    def _is_left_out(self, cell: Cell, assumes: bool) -> bool:
        known, value, noun = self._known, text_of(cell.value), self._key.name.lower()
        about = (self._table.name, noun, value)
        candidates = (self._absent or known.spelled)[:_MOST_COMPARED]
        options = get_close_matches(value, candidates, _MOST_OFFERED, cutoff=0.0)
        options += get_close_matches(value, known.spelled[:_MOST_COMPARED], 3)
        options += [stored] if known.find(stored := self._log.answer_to(about)) is not None and stored else []
        last = _NEW if self._table is PRICES else _LEAVE_OUT
        options.insert(0 if assumes else min(len(options), 2), last)
        answer = self._log.ask(
            about,
            self._table.name,
            [cell.place],
            f"Which {noun} is {quoted(value)} in {self._table.name}? {known.home} does not have it.",
            list(dict.fromkeys(options)),
            assumes=assumes,
            products=self._absent if assumes else None,
            share=0.0,
            refuses=False,
        )
        if answer == _NEW:
            known.add(cell.value)
        elif answer and answer != _LEAVE_OUT and (position := known.find(answer)) is not None:
            known.stands_for(cell.value, known.spelled[position])
            self._log.record("conversion", self._table.name, cell.place, quoted(value), answer)
        return answer == _LEAVE_OUT
