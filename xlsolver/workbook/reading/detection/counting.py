"""Which lines count. One question serves for cancelled orders, quarantined stock and parts not fitted."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import combinations

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.vocabulary import ALIAS
from xlsolver.workbook.reading.values.names import as_option, quoted, some_of, word_key
from xlsolver.workbook.reading.words import words
from xlsolver.workbook.schema.analyses import PAST_DEMAND
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.lines import SITE, STATUS
from xlsolver.workbook.schema.needs import ON_HAND, ON_ORDER, OPENING_STOCK
from xlsolver.workbook.schema.quoting import ACTIVE

EACH_VALUE = "ask about each value"

_BLANK, _FILLED = "(blank)", "(filled)"
_CHOICE = re.compile(r"(?:count (.+?))?(?:(?:^|; )leave out (.+))?", re.IGNORECASE)
_COUNTS, _DOES_NOT = "they count", "leave them out"
_FEW, _MOST_COMBINED, _MOST_ASKED = 8, 4, 30


def is_choice_of_lines(answer: str) -> bool:
    return answer == EACH_VALUE or bool(answer and _CHOICE.fullmatch(answer))


def _in_words(values: Sequence[str], out: Collection[str]) -> str:
    """It names both sides, so that a value which is new next month is asked about."""
    sides = {
        "count": [one for one in values if one not in out],
        "leave out": [one for one in values if one in out],
    }
    return "; ".join(f"{verb} {', '.join(side)}" for verb, side in sides.items() if side)


def values_in(draft: Draft, column: int) -> list[str]:
    """As options name them."""
    values = dict.fromkeys(line.get(column) for line in draft.lines.values())
    return list({word_key(name := _name(one)): name for one in values}.values())


def _name(value: Value | None) -> str:
    return _BLANK if value is None else as_option(value)


def ways_to_count(values: Sequence[str], out: Collection[str] = ()) -> list[str]:
    """Those that differ least from leaving `out` come first."""
    if len(values) > _FEW:
        blank = [_in_words([_BLANK, _FILLED], [one]) for one in (_FILLED, _BLANK)] * (_BLANK in values)
        return blank + [EACH_VALUE] * (len(values) <= _MOST_ASKED)
    last_first = sorted(values, key=lambda one: one == _BLANK)
    sizes = range(1, len(values) + 1) if len(values) <= _MOST_COMBINED else (1, len(values) - 1)
    changes = [{*out} ^ {*some} for size in sizes for some in combinations(last_first, size)]
    ways = [_in_words(values, one) for one in changes if len(one) < len(values) or len(values) == 1]
    return ways + [EACH_VALUE] * (len(values) > 2)


@cache
def _states(kind: str) -> dict[str, bool]:
    listed = words("states")[kind]
    return {word_key(word): side == "counts" for side in ("counts", "does_not") for word in listed[side]}


def _kind(draft: Draft) -> str:
    is_stock = draft.table is ON_HAND or OPENING_STOCK in draft.found
    return (
        "stock"
        if is_stock
        else "orders"
        if draft.table is ON_ORDER
        else "needs"
        if draft.table.adds_up
        else "offers"
    )


def choose_lines(draft: Draft) -> None:
    kind = _kind(draft)
    marks = [STATUS, *[SITE] * (kind == "stock")]
    for column in sorted(
        {*draft.free, *(draft.found[one] for one in marks if one in draft.found)} & draft.bodies.keys()
    ):
        answer, role = draft.words.answer_to(draft.label(column)), draft.roles.get(column)
        if is_choice_of_lines(answer):
            draft.passed_over[column] = "it says which lines count"
            _follow(draft, column, answer)
        elif kind != "offers" and (role or word_key(draft.label(column)) not in draft.words.told):
            _ask(draft, column, _states(kind))
    _leave_out_returns(draft)
    _leave_out_selling_prices(draft)


def _ask(draft: Draft, column: int, states: dict[str, bool]) -> None:
    """Of a column that says which lines count by its header, or by a word such as "cancelled"."""
    role, header = draft.roles.get(column), quoted(draft.header(column))
    if not role and not any(states.get(word_key(one)) is False for one in draft.sample(column)):
        return
    values = values_in(draft, column)
    out = [one for one in values if states.get(word_key(one)) is False]
    if role and role.part is SITE and not out and (role.rank <= ALIAS or len(values) > _MOST_ASKED):
        return
    about = (*draft.scope, "lines", draft.label(column))
    answer, assumed = draft.log.answer_to(about), _in_words(values, out)
    if role and not answer and all(word_key(one) in states or one == _BLANK for one in values):
        answer = assumed
    else:
        options = [assumed, *ways_to_count(values, out), *[answer] * is_choice_of_lines(answer)]
        text = f"Which lines of {draft.table.name} count? {header} has {some_of(map(quoted, values), _FEW)}."
        answer = _asked(
            draft, about, column, text, list(dict.fromkeys(options)), draft.lines, len(out) / len(values)
        )
    if not role:
        draft.passed_over[column] = "it says which lines count"
    _follow(draft, column, answer)
    is_unclear = role and role.part is STATUS and values[1:] and set(map(word_key, values)) - states.keys()
    if draft.log.answer_to(about):
        return
    if out:
        cause = f"Lines that are {some_of(one.lower() for one in out)} are left out of {draft.table.name}."
        draft.warn(column, cause, "As read lists them.")
    elif is_unclear:
        draft.warn(
            column, f"All lines count, whatever their {header}.", "Say which do on the sheet Questions."
        )


def _asked(
    draft: Draft,
    about: Sequence[str],
    column: int,
    text: str,
    options: Sequence[str],
    rows: Iterable[int],
    share: float,
) -> str:
    place, products = draft.place(column), draft.products_on(rows)
    return (
        draft.log.ask(about, draft.table.name, [place], text, options, products=products, share=share) or ""
    )


def _follow(draft: Draft, column: int, answer: str) -> None:
    found, states = _CHOICE.fullmatch(answer), _states(_kind(draft))
    sides = [(side or "").split(", ") for side in found.groups()] if found else [[], []]
    counts = {word_key(name): not is_out for is_out, side in enumerate(sides) for name in side}
    rows: dict[str, list[int]] = {}
    names = cache(_name)
    for number, line in draft.lines.items():
        rows.setdefault(names(line.get(column)), []).append(number)
    for name, numbers in rows.items():
        verdict = counts.get(word_key(name), counts.get(_FILLED) if name != _BLANK else None)
        if verdict is None:
            about = (*draft.scope, "lines", draft.label(column), name)
            text = f"Do the lines count where {quoted(draft.header(column))} is {quoted(name)}?"
            options = (_COUNTS, _DOES_NOT) if states.get(word_key(name), True) else (_DOES_NOT, _COUNTS)
            verdict = _asked(draft, about, column, text, options, numbers, 1.0) == _COUNTS
        for number in numbers if not verdict else ():
            _leave_out(draft, number, column, f"{quoted(draft.header(column))} is {name}")


def _leave_out(draft: Draft, row: int, column: int, why: str) -> None:
    draft.layout.uncounted[row] = place = Place(draft.layout.sheet, row, column)
    draft.log.record("left out", draft.table.name, place, "Lines", why)


def _leave_out_returns(draft: Draft) -> None:
    """An export of sales lists them among the others."""
    column = draft.found.get(PAST_DEMAND)
    if column is None or draft.roles[column].rank <= ALIAS:
        return
    rows = [n for n, line in draft.lines.items() if isinstance(one := line.get(column), float) and one < 0]
    for row in rows:
        _leave_out(draft, row, column, "they are returns")
    if rows:
        cause = f"Lines that are returns are left out of {draft.table.name}."
        draft.log.warn(draft.layout.uncounted[rows[0]], cause, "As read lists them.")


def _leave_out_selling_prices(draft: Draft) -> None:
    """An export lists those too: switched off for buying, and with no supplier."""
    active, supplier, product = (draft.found.get(part) for part in (ACTIVE, SUPPLIER, PRODUCT))
    if active and supplier and not draft.roles[active].given.negated:
        for number, line in draft.lines.items():
            if supplier not in line and product in line and line.get(active) in (0.0, "0"):
                _leave_out(draft, number, active, "they are not active")
