"""What one header cell says."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.names import text_of, word_key
from xlsolver.workbook.schema import PROBLEM_TABLES, accepted, spellings
from xlsolver.workbook.schema.keys import ARTICLE, PARAMETER, PRODUCT
from xlsolver.workbook.schema.parts import Column, Key, Kind, Table

_UNIT = re.compile(r"(.+?) ?(?:[(\[]([^()\[\]]*)[)\]]|(?:in )?([%$€£¥]))")
_LEVEL = re.compile(r"(?:dl|discountlevel)([1-9]\d?)")
REMARK_WORDS = re.compile(r"\b(notes?|comments?|remarks?|description|source)\b", re.IGNORECASE)
_REMARK = re.compile(
    r"(notes?|comments?|remarks?|description|source|total|sum)( ?[:(].*)?|#.*", re.IGNORECASE
)
_OVER_PERIODS = re.compile(
    r"(grand|[qh]\d|year|\d{4}) total|total ([qh]\d|\d{4})|ytd|fy|avg\.?", re.IGNORECASE
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_RUN_TOGETHER = re.compile(r"(?i)\b(vendor|item|part|material|min)(name|id|no|code|number|qty)\b")
_TAIL = re.compile(r"[ _,]+|(?=/)|(?<=[a-z])(?=[A-Z])")

TOLD, NAMED, TELLING, ALIAS, SPELLED, GUESSED = 0, 1, 2, 3, 4, 10_000
"""Ranks: the lower, the surer. Each further spelling and guess is one more."""

# Prices and demands are left out: they are often copied into other tables only to be seen.
TERMS = {
    name: (table, column)
    for table in reversed(PROBLEM_TABLES)
    if table.hosts or table.main
    for column in table.columns
    for name in (column.name, *column.aliases)
    if name != "Quantity" and column.stands == "anywhere"
}
"""The table and the column of each term, by its name."""


class Renamed(str):
    """A header as the Columns table says to read it."""

    typed: str


class Label(NamedTuple):
    """A header taken apart: "Unit price (EUR)" has the words "Unit price" and the unit "EUR"."""

    words: str
    unit: str


class Meaning(NamedTuple):
    part: Key | Column
    rank: int
    given: Given = PLAIN


def label_of(value: Value) -> Label:
    text = text_of(value)[:200]
    found = _UNIT.fullmatch(text)
    return Label(found[1], found[2] or found[3] or "") if found else Label(text, "")


def typed_header(value: Value) -> str:
    return value.typed if isinstance(value, Renamed) else text_of(value)


def plain_words(text: str) -> list[str]:
    """From "VendorItemNo." come supplier, product and id."""
    text = re.sub("[\u0300-\u036f]|'s\\b", "", unicodedata.normalize("NFKD", text)).replace("#", " id ")
    words = _WORD.findall(re.sub("UoM", "Uom", _RUN_TOGETHER.sub(r"\1 \2", text)))
    return list(filter(None, (spellings.PLAIN_WORDS.get(word.lower(), word.lower()) for word in words)))


def _spelled_out(listed: str) -> Iterator[tuple[int, str, str]]:
    """Each spelling's place in the list, its words run together, and what goes without saying."""
    for place, spelling in enumerate(listed.split(", ")):
        words, unit = label_of(spelling)
        choices = [word.rstrip("?").split("|") + [""] * word.endswith("?") for word in words.split()]
        for chosen in product(*choices):
            yield place, "".join(chosen), unit


@cache
def _keys_in(listed: str) -> frozenset[str]:
    return frozenset(key for _, key, _ in _spelled_out(listed))


def is_among(value: Value, listed: str) -> bool:
    """Whether the header's words are one of these spellings."""
    return "".join(plain_words(label_of(value).words)) in _keys_in(listed)


def _given(text: str, part: Key | Column) -> tuple[Given, bool]:
    if text == "not":
        return Given(negated=True), True
    return given_in(text, isinstance(part, Column) and part.kind is Kind.DURATION) if text else (PLAIN, True)


@cache
def _vocabulary(table: Table) -> tuple[dict[str, list[Meaning]], dict[str, list[Meaning]]]:
    """By our own words, and by plain words."""
    ours: dict[str, list[Meaning]] = {}
    plain: dict[str, list[Meaning]] = {}
    for part in accepted(table) if table.listed else (*accepted(table), PARAMETER):
        for name in (part.name, *part.aliases):
            rank = NAMED if name == part.name else ALIAS
            # Beside any other name for the product, Article is the supplier's.
            rank = GUESSED - 1 if (part, name) == (PRODUCT, ARTICLE.name) else rank
            ours.setdefault(word_key(name), []).append(Meaning(part, rank))
        lists = (spellings.TELLING, spellings.SPELLINGS, spellings.IN_TABLE.get(table, {}), spellings.GUESSES)
        for first, listed in zip((TELLING, SPELLED, SPELLED + 100, GUESSED), lists, strict=True):
            for place, key, unit in _spelled_out(listed[part]) if part in listed else ():
                plain.setdefault(key, []).append(Meaning(part, first + place, _given(unit, part)[0]))
    return ours, plain


def _by_words(words: str, table: Table) -> list[Meaning]:
    ours, plain = _vocabulary(table)
    found = ours.get(word_key(words), []) + plain.get("".join(plain_words(words)), [])
    # "Material" also heads what a thing is made of.
    return [one._replace(rank=GUESSED) for one in found] if word_key(words) == "material" else found


def _readings(text: str, table: Table) -> Iterator[Meaning]:
    words, unit = label_of(text)
    for part, rank, implied in _by_words(f"{words} %", table)[:1] * (unit == "%") + _by_words(words, table):
        given, understood = _given(unit, part)
        takes_units = isinstance(part, Column) and part.kind is not Kind.UNIT
        if rank <= ALIAS or takes_units or not (given.unit or given.percent):
            yield Meaning(part, rank, given.over(implied))
    # "Price per 100", "lead_time_days", "EUR price"
    for gap in _TAIL.finditer(words):
        before, after = words[: gap.start()], words[gap.end() :].replace("_", " ")
        for name, rest in ((before, after), (after, before)):
            for part, rank, implied in _by_words(name, table) if rest else ():
                given, understood = _given(f"{rest} / {unit}", part)
                is_number = isinstance(part, Column) and part.kind in (
                    Kind.NUMBER,
                    Kind.FRACTION,
                    Kind.DURATION,
                )
                says_unit = given.currency or given.time or given.percent or not given.unit
                if (
                    is_number
                    and understood
                    and (says_unit or (rest is after and re.match(r"(?i)/|per|in ", rest)))
                ):
                    yield Meaning(part, max(rank, SPELLED), given.over(implied))


@lru_cache(maxsize=16_384)
def _meanings(text: str, table: Table) -> tuple[Meaning, ...]:
    best: dict[Key | Column, Meaning] = {}
    found = list(_readings(text, table)) if len(text) < 80 else []
    for one in sorted(found, key=lambda one: one.rank):
        # A choice is never in percent.
        if not (one.given.percent and isinstance(one.part, Column) and one.part.kind is Kind.CHOICE):
            best.setdefault(one.part, one)
    return tuple(best.values())


def meanings(value: Value | None, table: Table) -> tuple[Meaning, ...]:
    """All that a header may mean, the likeliest first."""
    if not isinstance(value, str):
        return ()
    found = _meanings(text_of(value), table)
    if not isinstance(value, Renamed) or not found:
        return found
    part, _, given = found[0]
    return (
        Meaning(
            part,
            TOLD,
            given.over(_given(label_of(value.typed).unit, part)[0]._replace(percent="%" in value.typed)),
        ),
    )


def meaning(value: Value | None, table: Table) -> Key | Column | None:
    return next((one.part for one in meanings(value, table) if one.rank < GUESSED), None)


def level_of(value: Value | None) -> int:
    """2 for "DL2"; 0 for anything that is no discount level."""
    found = _LEVEL.fullmatch(word_key(label_of(value).words)) if isinstance(value, str) else None
    return int(found[1]) if found else 0


def is_ignored(value: Value) -> bool:
    return isinstance(value, Renamed) and word_key(value) == "ignore"


def is_remark(value: Value) -> bool:
    """A header that says its column is for people: "Note: old price", but not "Note pads"."""
    return isinstance(value, str) and (bool(_REMARK.fullmatch(text_of(value))) or is_ignored(value))


def is_total(value: Value) -> bool:
    """A header such as "Total price" or "Extension": worked out from the other columns."""
    listed = "line|bid? total|subtotal|extended|ext bid? price|cost|amount|value?, extension, line? amount"
    return isinstance(value, str) and (
        is_among(value, listed) or bool(_OVER_PERIODS.fullmatch(text_of(value)))
    )
