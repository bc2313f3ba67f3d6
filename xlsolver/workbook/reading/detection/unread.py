"""No unread column is presumed harmless: each is a question. One that looks like a term is warned of too."""

import re
from collections.abc import Sequence

from xlsolver.workbook.cells import Fault, Place, Value
from xlsolver.workbook.reading.detection import arithmetic, by_cells
from xlsolver.workbook.reading.detection.cell_kinds import is_amount, is_date
from xlsolver.workbook.reading.detection.draft import SAY_SO, Doubt, Draft
from xlsolver.workbook.reading.detection.likely import FEW_LINES, likely_readings, names_in_header
from xlsolver.workbook.reading.detection.vocabulary import HEADER_WORDS, is_total, meaning, plain_words
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.currencies import CURRENCY_PATTERN, currency_of
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import (
    is_all,
    name_key,
    nearest,
    quoted,
    some_of,
    text_of,
    word_key,
)
from xlsolver.workbook.reading.values.parsing import STATES
from xlsolver.workbook.reading.words import any_of, words
from xlsolver.workbook.schema import TERMS, accepted
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.schema.parts import Column, Table
from xlsolver.workbook.schema.supply import DISCOUNT, OFFER_KEYS, PRICES

_KEY_NAMES = {name_key(key.name) for key in OFFER_KEYS}
_TERM_IN_TEXT = re.compile(
    rf"\b{any_of(words('rows')['terms_before_figures'])}(?!\w)\D{{0,21}}\d|\b{any_of(words('rows')['terms'])}\b"
    rf"|\d ?% {any_of(words('rows')['terms_after_shares'])}|(^|\bin )(?-i:{CURRENCY_PATTERN})$",
    re.IGNORECASE,
)
_OWN_REMARK = re.compile(any_of(HEADER_WORDS["own_remarks"]) + r"( ?[:(].*)?", re.IGNORECASE)
_YES_OR_NO = {"yes", "no", "y", "n", "true", "false", "x"}
_FEW, _MOST_SLIPS = 6, 2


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


def doubt_unread(draft: Draft) -> None:
    across = [column for group in draft.layout.groups for column in group.slots]
    filled = set().union(*draft.lines.values())
    foreign = sum(not (draft.is_ours(column) or draft.is_member(column)) for column in filled)
    is_export = draft.takes_exports and foreign > _MOST_SLIPS
    for column in (one for one in draft.free if one in filled and one not in draft.doubts):
        header, sample = draft.header(column), draft.sample(column)
        if draft.words.is_ignored(header) or draft.words.is_ignored(draft.label(column)):
            draft.passed_over[column] = "as you said"
        elif is_total(header) and across and arithmetic.is_sum(draft, column, across):
            draft.passed_over[column] = "a total"
        elif isinstance(header, Fault):
            draft.refuse(draft.place(column), f"The header is {header.text}.", "Type the column's name.")
        elif _OWN_REMARK.fullmatch(text_of(header)):
            draft.passed_over[column] = "a note"
            _check_remarks(draft, column)
        else:
            text = f"What does {quoted(draft.label(column))} hold? It has {some_of(map(quoted, sample), 3)}."
            doubt = draft.doubts[column] = Doubt(text, likely_readings(draft, column), share=0.0)
            _add_message(draft, column, doubt)
            if _may_choose_lines(draft, sample):
                doubt.share = 1 / max(len(sample), 2)
            doubt.is_minor = doubt.assumes and not doubt.share and not names_in_header(draft, column)
            # In another system's export, a header that is like one of ours is no slip for it.
            doubt.assumes |= is_export and by_cells.main_of(draft) in (*draft.found, None)


def _may_choose_lines(draft: Draft, sample: Sequence[Value]) -> bool:
    """A few words down a column of needs, stock or orders are most often a status."""
    is_worded = not any(is_date(one) or re.search(r"\d", text_of(one)) for one in sample)
    is_few = len(sample) <= _FEW and (len(sample) < len(draft.lines) or len(sample) <= FEW_LINES)
    return draft.table.adds_up and is_few and (is_worded or set(map(text_of, sample)) == {"0", "1"})


def _add_message(draft: Draft, column: int, doubt: Doubt) -> None:
    """A header that looks like a slip for one of ours bars a plan until it is answered."""
    header, table, has_numbers = draft.header(column), draft.table, draft.has_numbers(column)
    cause, text = f"{quoted(header)} is not a column of {table.name}", text_of(header)
    is_remark = re.search(rf"(?i)\b{any_of(HEADER_WORDS['remarks'])}\b", text) and not has_numbers
    if column in draft.headless:
        unheaded = "This column has numbers but no header, so it is not read.", "Give it one."
        doubt.message = unheaded if has_numbers else None
    elif is_total(header) or draft.headings[column].group:
        return
    elif draft.words.is_remark(header) or is_remark:
        _check_remarks(draft, column)
    elif has_numbers and (stray := stray_term(header, table)) and not table.listed:
        home, meant = stray
        hint = (
            f'Did you mean "{meant.name}"?'
            if meant in accepted(table)
            else f'"{meant.name}" belongs in {home.name}.'
        )
        doubt.assumes, doubt.message = False, (f"{cause}.", f"{hint} {SAY_SO}")
        doubt.likely = [meant.name] * (meant in accepted(table)) + ["ignore", *doubt.likely]
    elif not draft.meanings(column) and (name := draft.near_miss(header) or _implied_column(draft, column)):
        doubt.assumes, doubt.message = False, (f"{cause}.", f'Did you mean "{name}"? {SAY_SO}')
        doubt.likely = [name, "ignore", *doubt.likely]
    elif table is DEMAND and PERIOD not in draft.found and all(map(is_date, draft.sample(column))):
        doubt.message = f"{cause}, and no column gives the period.", SAY_SO
    elif (known := draft.words.meaning(header)) and known not in draft.found:
        doubt.message = (
            f"{quoted(header)} is not read, as a {known.name} cannot be {quoted(draft.sample(column)[0])}.",
            SAY_SO,
        )
    elif _may_matter(draft, column):
        draft.unknown_terms.append(column)
    else:
        _check_remarks(draft, column)


def _check_remarks(draft: Draft, column: int) -> None:
    header = draft.header(column)
    if not draft.table.hosts or draft.table is DEMAND:
        return
    after_note = text_of(header).partition(":")[2]
    if after_note and draft.has_numbers(column) and stray_term(after_note, DEMAND):
        remedy = f'Head it "{after_note.strip()}" if it holds, or give it "ignore" in the table Columns.'
        draft.warn(column, f"{quoted(header)} is a note, so this term is not planned with.", remedy)
    # A product's description is full of sizes: "box of 50".
    elif draft.table is PRICES and "description" not in plain_words(text_of(header)):
        stated = set(filter(states_a_term, set(draft.bodies[column])))
        for number, line in draft.lines.items() if stated else ():
            if line.get(column) in stated:
                draft.warned.add(column)
                warn_of_term_in_text(draft.log, Place(draft.corner.sheet, number, column), line[column])


def _may_matter(draft: Draft, column: int) -> bool:
    """By its header or by its cells, whatever their type."""
    header, table, sample = draft.header(column), draft.table, draft.sample(column)
    plain = plain_words(text_of(header))
    if name_key(header) in _KEY_NAMES:
        return not all(map(is_all, sample))
    # Lines of demand often show their prices.
    if table.adds_up and meaning(header, PRICES) is PRICES.main:
        return False
    names_a_term = not set(plain).isdisjoint(HEADER_WORDS["terms"])
    if draft.has_numbers(column):
        return names_a_term or plain[-1:] != ["id"]
    if table.adds_up and {"status", "state"} & set(plain):
        return len(sample) > 1
    if not table.hosts or table is DEMAND:
        return False
    names_a_term = names_a_term or any(STATES.get(word_key(value)) is False for value in sample)
    return names_a_term or (table is PRICES and 2 * sum(map(_is_term_like, sample)) > len(sample))


def _is_term_like(value: Value) -> bool:
    text = text_of(value)
    if isinstance(value, bool) or is_date(value) or text.lower() in _YES_OR_NO or currency_of(value):
        return True
    given, understood = given_in(text.lstrip("0123456789-– "))
    return understood and len(text) > 1 and bool(given.unit or given.time)


def _implied_column(draft: Draft, column: int) -> str | None:
    """An absent column that the header mentions, as "Max capacity" does, or whose names stand below it.

    Any whole number or date could be a period, so only the Periods table's own names count as such.
    """
    names = [value for value in draft.sample(column) if isinstance(value, str) and not is_all(value)]
    for part in draft.absent:
        is_mentioned = bool(
            re.search(rf"\b{re.escape(part.name)}\b", text_of(draft.header(column)), re.IGNORECASE)
        )
        if isinstance(part, Column):
            is_other = part in (DISCOUNT, draft.table.tier_start) or part.is_label or part.is_forgiving
            is_meant = is_mentioned and draft.has_numbers(column) and not is_other
        else:
            known = draft.names[part]
            is_listed = bool(names) and all(
                known.find(one) is not None and not is_amount(one) for one in names
            )
            # In Prices, "Lead time period" and "Supplier country" are not slips for a key.
            is_meant = (is_listed and not draft.layout.groups) or (is_mentioned and draft.table is not PRICES)
            is_meant = is_meant or (
                is_listed and not any(part in group.members for group in draft.layout.groups)
            )
        if is_meant:
            return part.name
    return None
