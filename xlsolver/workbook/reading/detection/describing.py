"""What each column was taken for, in words for As read and for an import."""

from collections.abc import Iterator

from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.vocabulary import GUESSED, HEADER_WORDS, is_total, plain_words
from xlsolver.workbook.reading.layout import UNKNOWN, Group, SeenColumn, Slot
from xlsolver.workbook.reading.values.given import Given
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.schema.parts import Kind

_NUMBERS = (Kind.NUMBER, Kind.WHOLE, Kind.FRACTION, Kind.DURATION, Kind.DAYS)


def seen_columns(draft: Draft) -> Iterator[SeenColumn]:
    layout = draft.layout
    across = {column: group for group in layout.groups for column in group.slots}
    for column, heading in draft.headings.items():
        group, role = across.get(column), draft.roles.get(column)
        slot = group.slots[column] if group else layout.slots.get(column)
        if slot:
            read_as = _slot_in_words(slot, group)
        elif column in layout.second_names:
            read_as = f"{layout.second_names[column].name}, by another name"
        else:
            read_as = layout.keys[column].name if column in layout.keys else ""
        why_not = "" if read_as else draft.passed_over.get(column) or _why_unread(draft, column)
        # To confirm that a column is not read must not change how its lines add up.
        is_confirmed = draft.words.is_ignored(draft.label(column)) and not draft.words.is_told(
            draft.header(column)
        )
        is_unexplained = why_not == UNKNOWN or (is_confirmed and column not in draft.headless)
        plain = set(plain_words(text_of(heading.own.value))) if is_unexplained else set()
        yield SeenColumn(
            column,
            " / ".join(text_of(spot.value) for spot in (heading.group, heading.own) if spot),
            read_as,
            why_not,
            draft.about(column),
            numeric=slot is not None and (slot.column is None or slot.column.kind in _NUMBERS),
            is_ours=draft.is_ours(column),
            is_told=bool(draft.said(column)),
            doubtful=column in draft.warned
            or bool(role and role.rank >= GUESSED and not draft.meanings(column)),
            may_tell_apart=is_unexplained,
            marks_a_line=not plain.isdisjoint(HEADER_WORDS["line_marks"]),
            restates=not plain.isdisjoint(HEADER_WORDS["versions"]),
        )


def _why_unread(draft: Draft, column: int) -> str:
    header = draft.header(column)
    if draft.words.is_ignored(header) or column in draft.headless:
        return "it has no header" if column in draft.headless else "as you said"
    return "a total" if is_total(header) else "a note" if draft.words.is_remark(header) else UNKNOWN


def _slot_in_words(slot: Slot, group: Group | None) -> str:
    words = " and ".join(one.name for one in (slot.column, slot.second) if one) or "The row's Parameter"
    words += _given_in_words(slot.given)
    if group:
        words += "".join(f", {key.name.lower()} {text_of(cell.value)}" for key, cell in group.members.items())
        words += "".join(
            f", {one.name.lower().removesuffix(' quantity')} {text_of(cell.value)}"
            for one, cell in group.fixed.items()
        )
        words += f", DL{group.level}" if group.level else ""
    return words


def _given_in_words(given: Given) -> str:
    said = (
        "%" * given.percent,
        given.currency,
        given.unit and given.unit.text,
        given.time,
        "reversed" * given.negated,
    )
    return f" ({', '.join(filter(None, said))})" if any(said) else ""
