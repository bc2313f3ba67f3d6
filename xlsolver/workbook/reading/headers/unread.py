"""Tells a comment column, which is ignored, from a term that would be lost if it were."""

import re
from collections.abc import Iterable
from datetime import datetime
from itertools import islice

from xlsolver.workbook.cells import Fault, Place, Value
from xlsolver.workbook.reading.headers.columns import Columns, is_number
from xlsolver.workbook.reading.headers.header_rows import Spot
from xlsolver.workbook.reading.headers.told import SAY_SO
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.currencies import CURRENCY_PATTERN, currency_of
from xlsolver.workbook.reading.values.dates import is_in_either_order, moment_of
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import (
    ALIAS,
    REMARK_WORDS,
    TERMS,
    is_ignored,
    is_remark,
    is_total,
    label_of,
    meaning,
    meanings,
    plain_words,
    typed_header,
)
from xlsolver.workbook.reading.values.names import is_all, name_key, nearest, quoted, text_of, word_key
from xlsolver.workbook.reading.values.parsing import STATES
from xlsolver.workbook.schema import accepted
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.needs import DEMAND, QUANTITY_NEEDED
from xlsolver.workbook.schema.parts import Column, Table
from xlsolver.workbook.schema.supply import DISCOUNT, OFFER_KEYS, PRICES

_KEY_NAMES = {name_key(key.name) for key in OFFER_KEYS}
_TERM_WORDS = """
    price cost currency discount rebate surcharge tax vat duty freight shipping carriage minimum moq maximum
    multiple pack packaging unit uom per quantity valid validity until expiry expires expired expiration
    effective active status discontinued blocked available availability stock lead delivery conditions
    incoterm incoterms
"""
_TERM_IN_TEXT = re.compile(
    r"\b(moq|min(imum|\.)?( order| qty| quantity)?|multiples? of|(packs?|box(es)?|cases?) of|per"
    r"|lead ?time|valid|expire[sd]|free \w+ (over|from|above)|surcharge)\b\D{0,12}\d"
    r"|\b(discontinued|obsolete|expired|out of stock|no longer|not available)\b"
    r"|\b(per (dozen|hundred|thousand|case|box))\b"
    r"|\d ?% (off|discount|rebate|surcharge)|\bprices? (are |is )?(in|per) "
    rf"|(^|\bin )(?-i:{CURRENCY_PATTERN})$|\b(eol|end of life|inactive|withdrawn|superseded)\b",
    re.IGNORECASE,
)
_YES_OR_NO = {"yes", "no", "y", "n", "true", "false", "x"}
_SAMPLE = 500
_MOST_NAMED = 40


def stray_term(header: Value, table: Table) -> tuple[Table, Column] | None:
    """The table and the column of a term that is mistyped, or cannot stand in this table."""
    name = nearest(label_of(header).words, TERMS, likeness=0.9)
    return TERMS[name] if name and TERMS[name][0] is not table else None


def states_a_term(value: Value) -> bool:
    """Whether a remark says something such as "MOQ 500"."""
    return isinstance(value, str) and bool(_TERM_IN_TEXT.search(value))


def warn_of_term_in_text(log: Log, place: Place, text: Value) -> None:
    cause = f"{quoted(text)} may be a term of the offer, but text like this is not read."
    log.warn(place, cause, "If it matters, give it in a column of its own, such as Minimum order.")


def check_unread(columns: Columns, headers: Iterable[Spot]) -> None:
    """Those that may matter share one warning."""
    doubtful = [header for header in headers if _is_doubtful(columns, header)]
    columns.doubtful.update(header.column for header in doubtful)
    if names := list(dict.fromkeys(quoted(typed_header(header.value)) for header in doubtful)):
        listed = ", ".join(names[:_MOST_NAMED]) + (" and more" if names[_MOST_NAMED:] else "")
        verdict = "are not columns of {}, so they are" if names[1:] else "is not a column of {}, so it is"
        columns.warn(doubtful[0], f"{listed} {verdict.format(columns.table.name)} not read.", SAY_SO)


def _is_doubtful(columns: Columns, header: Spot) -> bool:
    """False too where something more particular has been said of it."""
    body, has_numbers = columns.bodies.get(header.column), columns.has_numbers(header.column)
    text, table = typed_header(header.value), columns.table
    if body is None or is_ignored(header.value) or is_total(header.value):
        return False
    cause = f"{quoted(text)} is not a column of {table.name}"
    if is_remark(header.value) or (REMARK_WORDS.search(text) and not has_numbers):
        _check_remarks(columns, header)
    elif isinstance(header.value, Fault):
        columns.refuse(header, f"The header is {header.value.text}.", "Type the column's name.")
    elif has_numbers and (stray := stray_term(header.value, table)) and not table.listed:
        home, column = stray
        hint = (
            f'Did you mean "{column.name}"?'
            if column in accepted(table)
            else f'"{column.name}" belongs in {home.name}.'
        )
        columns.refuse(header, f"{cause}.", f"{hint} {SAY_SO}")
    elif not meanings(header.value, table) and (
        meant := columns.near_miss(header.value) or _implied_column(columns, header, body, has_numbers)
    ):
        columns.refuse(header, f"{cause}.", f'Did you mean "{meant}"? {SAY_SO}')
    elif table is DEMAND and PERIOD not in columns.found and all(map(_is_date, body)):
        main = columns.found.get(QUANTITY_NEEDED)
        are_lines = main and meanings(main.value, table)[0].rank > ALIAS
        (columns.refuse if are_lines else columns.warn)(
            header, f"{cause}, and no column gives the period.", SAY_SO
        )
    elif _may_matter(columns, header, body, has_numbers):
        return True
    else:
        _check_remarks(columns, header)
    return False


def _check_remarks(columns: Columns, header: Spot) -> None:
    if not columns.table.hosts or columns.table is DEMAND:
        return
    after_note = text_of(header.value).partition(":")[2]
    if after_note and columns.has_numbers(header.column) and stray_term(after_note, DEMAND):
        cause = f"{quoted(header.value)} is a note, so this term is not planned with."
        columns.warn(
            header,
            cause,
            f'Head it "{after_note.strip()}" if it holds, or give it "ignore" in the table Columns.',
        )
    elif columns.table is PRICES:
        stated = {value for value in set(columns.bodies[header.column]) if states_a_term(value)}
        # A product's description is full of sizes: "box of 50".
        is_description = "description" in plain_words(text_of(header.value))
        for number, line in columns.lines.items() if stated and not is_description else ():
            if line.get(header.column) in stated:
                columns.doubtful.add(header.column)
                warn_of_term_in_text(
                    columns.log, Place(columns.corner.sheet, number, header.column), line[header.column]
                )


def _may_matter(columns: Columns, header: Spot, body: list[Value], has_numbers: bool) -> bool:
    """By its header or by its cells, whatever their type."""
    words = plain_words(typed_header(header.value))
    if name_key(header.value) in _KEY_NAMES:
        return not all(map(is_all, body))
    # Lines of demand often show their prices.
    if columns.table.adds_up and meaning(header.value, PRICES) is PRICES.main:
        return False
    names_a_term = not set(words).isdisjoint(_TERM_WORDS.split())
    if has_numbers:
        return names_a_term or words[-1:] != ["id"]
    if columns.table.adds_up and {"status", "state"} & set(words):
        return len({word_key(value) for value in body if STATES.get(word_key(value), True)}) > 1
    if not columns.table.hosts or columns.table is DEMAND:
        return False
    sample = list(islice(dict.fromkeys(body), _SAMPLE))
    names_a_term = names_a_term or any(STATES.get(word_key(value)) is False for value in sample)
    return names_a_term or (columns.table is PRICES and 2 * sum(map(_is_term_like, sample)) > len(sample))


def _is_term_like(value: Value) -> bool:
    text = text_of(value)
    if isinstance(value, bool) or _is_date(value) or text.lower() in _YES_OR_NO or currency_of(value):
        return True
    given, understood = given_in(text.lstrip("0123456789-– "))
    return understood and len(text) > 1 and bool(given.unit or given.time)


def _is_date(value: Value) -> bool:
    return isinstance(value, datetime) or moment_of(value) is not None or is_in_either_order(value)


def _implied_column(columns: Columns, header: Spot, body: list[Value], has_numbers: bool) -> str | None:
    """An absent column that the header mentions, as "Max capacity" does, or whose names stand below it.

    Any whole number or date could be a period, so only the Periods table's own names count as such.
    """
    sample = islice(dict.fromkeys(body), _SAMPLE)
    names = [value for value in sample if isinstance(value, str) and not is_all(value)]
    for part in columns.absent:
        is_mentioned = bool(re.search(rf"\b{part.name}\b", text_of(header.value), re.IGNORECASE))
        if isinstance(part, Column):
            is_meant = is_mentioned and has_numbers and part not in (DISCOUNT, columns.table.tier_start)
        else:
            known = columns.names[part]
            is_listed = bool(names) and all(
                known.find(name) is not None and not is_number(name) for name in names
            )
            # In Prices, "Lead time period" and "Supplier country" are not slips for a key.
            is_meant = is_listed or (is_mentioned and columns.table is not PRICES)
        if is_meant:
            return part.name
    return None
