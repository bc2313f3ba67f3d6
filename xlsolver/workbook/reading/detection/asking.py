"""Puts a draft's doubts to the buyer: one question for each column, or one for all the small doubts."""

from collections.abc import Sequence

from xlsolver.workbook.reading.detection.counting import is_choice_of_lines
from xlsolver.workbook.reading.detection.draft import SAY_SO, Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import choices, level_of, meanings, renaming
from xlsolver.workbook.reading.values.names import quoted, some_of, text_of, word_key
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.planning import IGNORE

_YES, _EACH = "yes", "ask about each"
_MOST_APART = 2
"""A table with more doubts has its minor ones asked together."""
_MOST_NAMED = 40


def ask_about_columns(draft: Draft) -> None:
    first = {word_key(draft.label(column)): column for column in reversed(draft.headings)}
    for column in first.values():
        answer = draft.words.answer_to(draft.label(column))
        if _is_valid(draft, answer):
            _ask(
                draft,
                column,
                Doubt(f"What does {quoted(draft.label(column))} hold?", [answer], assumed=answer),
            )
    doubts = {
        first[word_key(draft.label(column))]: doubt
        for column, doubt in sorted(draft.doubts.items(), reverse=True)
        if not _is_valid(draft, draft.said(column)) or not doubt.assumes
    }
    doubts = dict(sorted(doubts.items()))
    minor = [column for column, doubt in doubts.items() if doubt.is_minor and doubt.assumes]
    is_confirmed, is_together = _ask_together(draft, minor, len(doubts))
    for column, doubt in doubts.items():
        if not (is_together and column in minor):
            _ask(draft, column, doubt)
        if doubt.message and not (is_confirmed and column in minor):
            if doubt.assumes:
                draft.warn(column, *doubt.message)
            else:
                draft.refuse(draft.place(column), *doubt.message)
    _warn_of_terms(
        draft, [one for one in draft.unknown_terms if one in doubts and not (is_confirmed and one in minor)]
    )


def _is_valid(draft: Draft, answer: str) -> bool:
    is_special = word_key(answer) == IGNORE or is_choice_of_lines(answer) or renaming(answer)
    return bool(answer) and bool(is_special or meanings(answer, draft.table))


def _reading(draft: Draft, column: int) -> str:
    """As the answer that would give it."""
    role, doubt = draft.roles.get(column), draft.doubts.get(column)
    if doubt and doubt.assumed:
        return doubt.assumed
    return " / ".join(one.name for one in (role.part, role.second) if one) if role else IGNORE


def _ask(draft: Draft, column: int, doubt: Doubt) -> None:
    levels = max((level_of(one.own.value) for one in draft.headings.values()), default=0)
    others = [*choices(draft.table), *(f"DL{level}" for level in range(1, levels + 2) if levels)]
    others += [PARAMETER.name] * (not draft.table.listed)
    # A table with a name that buyers give sheets of their own bars no plan.
    assumes = doubt.assumes or draft.table.common_name
    assumed = [doubt.assumed or _reading(draft, column)] * assumes
    rows = [number for number, line in draft.lines.items() if column in line]
    draft.log.ask(
        draft.about(column),
        draft.table.name,
        [draft.place(column)],
        doubt.text,
        list(dict.fromkeys((*assumed, *doubt.likely, *others))),
        assumes=assumes,
        products=draft.products_on(rows, column),
        share=doubt.share,
        refuses=False,
    )


def _ask_together(draft: Draft, columns: Sequence[int], doubts: int) -> tuple[bool, bool]:
    """Whether the buyer has confirmed them, and whether they need no questions of their own.

    The id goes by all the table's headers, so that it stays when next month's cells differ.
    """
    read = {quoted(draft.label(one)): how for one in columns if (how := _reading(draft, one)) != IGNORE}
    foreign = [
        text_of(draft.header(one))
        for one in draft.headings
        if not draft.is_ours(one) and not draft.is_member(one)
    ]
    about = (*draft.scope, "columns", *sorted(set(foreign)))
    if not columns or not (draft.log.answer_to(about) or (len(columns) > 1 and doubts > _MOST_APART)):
        return False, False
    unread = [quoted(draft.label(column)) for column in columns if quoted(draft.label(column)) not in read]
    parts = [f"{header} is read as the {how}" for header, how in read.items()]
    parts += [f"{some_of(unread, _MOST_NAMED)} {'are' if unread[1:] else 'is'} not read"] * bool(unread)
    rows = [number for number, line in draft.lines.items() if not line.keys().isdisjoint(columns)]
    answer = draft.log.ask(
        about,
        draft.table.name,
        map(draft.place, columns),
        f"In {draft.table.name}, {'; '.join(parts)}. Is that right?",
        (_YES, _EACH),
        products=draft.products_on(rows, *columns),
        share=float(bool(read)),
    )
    return answer == _YES and bool(draft.log.answer_to(about)), answer == _YES


def _warn_of_terms(draft: Draft, columns: Sequence[int]) -> None:
    draft.warned.update(columns)
    if names := list(dict.fromkeys(quoted(draft.header(column)) for column in columns)):
        verdict = "are not columns of {}, so they are" if names[1:] else "is not a column of {}, so it is"
        cause = f"{some_of(names, _MOST_NAMED)} {verdict.format(draft.table.name)} not read."
        draft.warn(columns[0], cause, SAY_SO)
