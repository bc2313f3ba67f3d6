"""How a column's numbers and dates are written: the decimal mark, percentages, and day or month first."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.vocabulary import ALIAS
from xlsolver.workbook.reading.layout import Slot
from xlsolver.workbook.reading.values.currencies import currency_in_format
from xlsolver.workbook.reading.values.dates import is_in_either_order, moment_of, month_label, settled_dates
from xlsolver.workbook.reading.values.durations import time_unit
from xlsolver.workbook.reading.values.given import PLAIN
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.numbers import decimal_mark, take_apart
from xlsolver.workbook.reading.values.parsing import Cell, format_shows, with_given
from xlsolver.workbook.schema.analyses import DATE
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.parts import Column, Kind
from xlsolver.workbook.schema.quoting import DISCOUNTS

_MARKS = {"a decimal point": ".", "a decimal comma": ","}
_ORDERS = {"day first": "day", "month first": "month"}
_PERCENTAGES, _AMOUNTS = "percentages", "not percentages"
_TEXT_KINDS = (Kind.TEXT, Kind.ANY, Kind.DATE, Kind.UNIT, Kind.CURRENCY, Kind.CHOICE, Kind.YES_NO)


def settle_notation(draft: Draft, number_format: Callable[[Place], str]) -> None:
    _settle_date_order(draft)
    _settle_decimal_marks(draft)
    for column, slots in _all_slots(draft):
        if slots[column].column in DISCOUNTS and slots[column].given is PLAIN:
            _settle_percentages(draft, column, slots, number_format)


def _all_slots(draft: Draft) -> Iterator[tuple[int, dict[int, Slot]]]:
    for slots in (draft.layout.slots, *(group.slots for group in draft.layout.groups)):
        yield from ((column, slots) for column in slots)


def _ask(
    draft: Draft, what: str, columns: Sequence[int], text: str, options: Sequence[str], assumes: bool
) -> str:
    """Where nothing is assumed, each cell in doubt is refused as it is read."""
    places, about = map(draft.place, columns), (*draft.scope, what)
    return draft.log.ask(about, draft.table.name, places, text, options, assumes=assumes, refuses=False) or ""


def _settle_decimal_marks(draft: Draft) -> None:
    texts: dict[Column | None, dict[Value, int]] = defaultdict(dict)
    for at, slots in _all_slots(draft):
        column, place = slots[at].column, draft.place(at)
        if column is None or column.kind not in _TEXT_KINDS:
            typed = (one for one in dict.fromkeys(draft.bodies.get(at, [])) if isinstance(one, str))
            texts[column] |= {
                with_given(Cell(one, place), column).value if column else one: at for one in typed
            }
    for column, typed_in in texts.items():
        mark = decimal_mark(typed_in)
        numbers = ((text, take_apart(text)) for text in typed_in if isinstance(text, str) and not mark)
        doubt = next(
            (
                (text, one)
                for text, one in numbers
                if one and not one.percent and len({*one.readings.values()}) > 1
            ),
            None,
        )
        if doubt:
            point, comma = (f"{doubt[1].readings[one]:.15g}" for one in ".,")
            text = f"Is {quoted(doubt[0])} {point}, with a decimal point, or {comma}, with a decimal comma?"
            name = f"decimal mark {column.name if column else ''}"
            mark = _MARKS.get(_ask(draft, name, [typed_in[doubt[0]]], text, [*_MARKS], assumes=False))
        if mark:
            draft.layout.decimal_marks[column] = mark


def _settle_percentages(
    draft: Draft, column: int, slots: dict[int, Slot], number_format: Callable[[Place], str]
) -> None:
    """Exports write a discount of 15% as 15."""
    for number, line in draft.lines.items():
        value, place = line.get(column), Place(draft.layout.sheet, number, column)
        if not isinstance(value, float) or value <= 1:
            continue
        if not format_shows(shown := number_format(place), "%") and not currency_in_format(shown):
            what = f"percent {draft.label(column)}"
            if not draft.log.answer_to((*draft.scope, what)) and not draft.said(column):
                cause = f"This column is read as percentages, so {value:g} takes {value:g}% off."
                draft.log.warn(place, cause, 'If so, add "(%)" to its header. If not, give net prices.')
            text = f"Does {value:g} under {quoted(draft.header(column))} take {value:g}% off the price?"
            is_settled = draft.said(column) or column in draft.doubts
            if (
                is_settled
                or _ask(draft, what, [column], text, (_PERCENTAGES, _AMOUNTS), True) == _PERCENTAGES
            ):
                slots[column] = slots[column]._replace(given=PLAIN._replace(percent=True))
            return


def _settle_date_order(draft: Draft) -> None:
    """All dates of one part are taken to be written in the same order."""
    layout, lines = draft.layout, draft.lines
    columns = [column for column, key in layout.keys.items() if key is PERIOD]
    for at, slots in _all_slots(draft):
        columns += [at] if (part := slots[at].column) and (part.kind is Kind.DATE or part is DATE) else []
    across = [group.members for group in layout.groups if PERIOD in group.members]
    values = {line[column] for line in lines.values() for column in columns if column in line}
    values |= {one[PERIOD].value for one in across}
    said = min((one.given.first for one in draft.roles.values() if one.given.first), default="")
    settled, first = settled_dates(values, said)
    doubtful = sorted(map(str, filter(is_in_either_order, values)))
    is_proven = any(
        isinstance(one, str)
        and one in settled
        and one.split("/")[0] != one[3:5]
        and not is_in_either_order(one)
        for one in values
    )
    is_ours = all(draft.roles[column].rank <= ALIAS for column in columns if column in draft.roles)
    if doubtful and not said and not (first and (is_proven or is_ours)):
        options = sorted(_ORDERS, key=lambda one: _ORDERS[one] != first)
        text = f"Does the day or the month come first in {quoted(doubtful[0])}?"
        if order := _ORDERS.get(_ask(draft, "date order", columns, text, options, assumes=bool(first))):
            settled, first = settled_dates(values, order)
    for number, line in lines.items() if settled else ():
        for column in columns:
            if isinstance(text_in_cell := line.get(column), str) and text_in_cell in settled:
                line[column], place = settled[text_in_cell], Place(layout.sheet, number, column)
                draft.log.record("conversion", draft.table.name, place, "Dates as text", f"{first} first")
    for members in across:
        members[PERIOD] = members[PERIOD]._replace(
            value=settled.get(members[PERIOD].value, members[PERIOD].value)
        )


def join_years(draft: Draft) -> None:
    """A column Year beside months or weeks: where the years differ, together they name a period."""
    when = draft.found.get(PERIOD) or draft.found.get(DATE)
    years = next((one for one in draft.free if time_unit(text_of(draft.header(one))) == "year"), None)
    if when is None or years is None or len(draft.sample(years)) < 2:
        return
    unit, lines = (
        time_unit(text_of(draft.header(when))),
        [one for one in draft.lines.values() if years in one],
    )
    joined = [_joined(line.get(when, ""), text_of(line[years]), unit) for line in lines]
    if all(joined):
        for line, period in zip(lines, joined, strict=True):
            line[when] = period
        draft.passed_over[years] = f"joined to {quoted(draft.header(when))}"


def _joined(period: Value, year: str, unit: str) -> str:
    text, named = text_of(period), moment_of(period)
    if named and not named.year and not named.day:
        text, unit = str(named.month), "month"
    ways = {"month": f"{year}-{text}", "week": f"{year}-W{text}", "quarter": f"{year}-Q{text}"}
    moment = moment_of(ways.get(unit, "")) if text.isdecimal() else None
    return "" if moment is None else month_label(moment.month_number) if unit == "month" else ways[unit]
