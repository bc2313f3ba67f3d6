"""What a header may mean: by the buyer's word, our own names, and other systems' spellings."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from xlsolver.workbook.cells import Value, column_letters
from xlsolver.workbook.reading.values.given import PLAIN, Given, given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import text_of, word_key
from xlsolver.workbook.reading.words import any_of, words
from xlsolver.workbook.schema import TABLES, accepted
from xlsolver.workbook.schema.keys import ARTICLE, PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Table
from xlsolver.workbook.schema.planning import IGNORE

HEADER_WORDS, SPELLINGS = words("headers"), words("spellings")
TOLD, NAMED, TELLING, ALIAS, SPELLED, GUESSED = 0, 1, 2, 3, 4, 10_000
"""Ranks: the lower, the surer. Each further spelling and guess is one more. Below GUESSED it is settled."""

_PLAIN = {word: plain for plain, others in SPELLINGS["plain_words"].items() for word in others.split()}
_LEVEL = re.compile(r"(?:dl|discountlevel)([1-9]\d?)")
_REMARK = re.compile(any_of([*HEADER_WORDS["remarks"], "total", "sum"]) + r"( ?[:(].*)?|#.*", re.IGNORECASE)
_OVER_PERIODS = re.compile(
    any_of(HEADER_WORDS["over_periods"]) + r"|([qh]\d|\d{4}) total|total ([qh]\d|\d{4})", re.IGNORECASE
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_RUN_TOGETHER = re.compile(r"(?i)\b(vendor|item|part|material|min)(name|id|no|code|number|qty)\b")
_TAIL = re.compile(r"[ _,]+|(?=/)|(?<=[a-z])(?=[A-Z])")
_VARIANTS = {
    "Lead time": ("Lead time (days)", "Lead time (weeks)"),
    "Shelf life": ("Shelf life (days)",),
    "Active": ("Inactive",),
}


class Meaning(NamedTuple):
    part: Key | Column
    rank: int
    given: Given = PLAIN
    second: Column | None = None
    """Under "Min/Mult", what stands after the slash."""


def choices(table: Table) -> list[str]:
    """What a header can be read as."""
    return [name for part in accepted(table) for name in (part.name, *_VARIANTS.get(part.name, ()))] + [
        IGNORE
    ]


def position_name(column: int) -> str:
    return f"Column {column_letters(column)}"


def plain_words(text: str) -> list[str]:
    """From "VendorItemNo." come supplier, product and id."""
    text = re.sub("[\u0300-\u036f]|'s\\b", "", unicodedata.normalize("NFKD", text)).replace("#", " id ")
    found = _WORD.findall(re.sub("UoM", "Uom", _RUN_TOGETHER.sub(r"\1 \2", text)))
    return list(filter(None, (_PLAIN.get(word.lower(), word.lower()) for word in found)))


def _spelled_out(listed: str) -> Iterator[tuple[int, str, str]]:
    """Each spelling's place in the list, its words run together, and what goes without saying."""
    for place, spelling in enumerate(listed.split(", ")):
        text, unit = label_of(spelling)
        ways = [word.rstrip("?").split("|") + [""] * word.endswith("?") for word in text.split()]
        for chosen in product(*ways):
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


def _listed_for(part: Key | Column, listed: Mapping[str, str]) -> str:
    homes = (f"{table.name}: {part.name}" for table in TABLES if part in _accepted(table))
    return next((listed[key] for key in (part.name, *homes) if key in listed), "")


@cache
def _accepted(table: Table) -> frozenset[Key | Column]:
    return frozenset(accepted(table))


@cache
def _spellings(table: Table) -> tuple[dict[str, list[Meaning]], dict[str, list[Meaning]]]:
    """By our own words, and by plain words."""
    ours: dict[str, list[Meaning]] = {}
    plain: dict[str, list[Meaning]] = {}
    for part in accepted(table) if table.listed else (*accepted(table), PARAMETER):
        for name in (part.name, *part.aliases):
            rank = NAMED if name == part.name else ALIAS
            # Beside any other name for the product, Article is the supplier's.
            rank = GUESSED - 1 if (part, name) == (PRODUCT, ARTICLE.name) else rank
            ours.setdefault(word_key(name), []).append(Meaning(part, rank))
        here = SPELLINGS["in_table"].get(table.name, {})
        lists = (SPELLINGS["telling"], SPELLINGS["settled"], here, SPELLINGS["guessed"])
        for first, listed in zip((TELLING, SPELLED, SPELLED + 100, GUESSED), lists, strict=True):
            for place, key, unit in _spelled_out(text) if (text := _listed_for(part, listed)) else ():
                plain.setdefault(key, []).append(Meaning(part, first + place, _given(unit, part)[0]))
    return ours, plain


def _by_words(text: str, table: Table) -> list[Meaning]:
    ours, plain = _spellings(table)
    found = ours.get(word_key(text), []) + plain.get("".join(plain_words(text)), [])
    # "Material" also heads what a thing is made of.
    return [one._replace(rank=GUESSED) for one in found] if word_key(text) == "material" else found


def _readings(header: str, table: Table) -> Iterator[Meaning]:
    text, unit = label_of(header)
    for one in _by_words(f"{text} %", table)[:1] * (unit == "%") + _by_words(text, table):
        given, _ = _given(unit, one.part)
        takes_units = isinstance(one.part, Column) and one.part.kind is not Kind.UNIT
        if one.rank <= ALIAS or takes_units or not (given.unit or given.percent):
            yield one._replace(given=given.over(one.given))
    # "Price per 100", "lead_time_days", "EUR price"
    for gap in _TAIL.finditer(text):
        before, after = text[: gap.start()], text[gap.end() :].replace("_", " ")
        for name, rest in ((before, after), (after, before)):
            for part, rank, implied, _ in _by_words(name, table) if rest else ():
                given, understood = _given(f"{rest} / {unit}", part)
                is_number = isinstance(part, Column) and part.kind in (
                    Kind.NUMBER,
                    Kind.FRACTION,
                    Kind.DURATION,
                )
                says_unit = given.currency or given.time or given.percent or not given.unit
                is_per = rest is after and re.match(r"(?i)/|per|in ", rest)
                if is_number and understood and (says_unit or is_per):
                    yield Meaning(part, max(rank, SPELLED), given.over(implied))


@lru_cache(maxsize=16_384)
def meanings(header: str, table: Table) -> tuple[Meaning, ...]:
    """All that a header may mean by its words alone, the likeliest first."""
    best: dict[Key | Column, Meaning] = {}
    for one in sorted(_readings(header, table) if len(header) < 80 else (), key=lambda one: one.rank):
        # A choice is never in percent.
        if not (one.given.percent and isinstance(one.part, Column) and one.part.kind is Kind.CHOICE):
            best.setdefault(one.part, one)
    halves = [] if best else re.split(r"[/\\]", header)
    if len(halves) == 2:
        first, second = (meaning(half, table) for half in halves)
        if isinstance(first, Column) and isinstance(second, Column) and first is not second:
            return (Meaning(first, GUESSED - 1, second=second),)
    return tuple(best.values())


def meaning(header: Value | None, table: Table) -> Key | Column | None:
    found = meanings(text_of(header), table) if isinstance(header, str) else ()
    return next((one.part for one in found if one.rank < GUESSED), None)


def read_as(header: Value, choice: str, table: Table, rank: int = TOLD) -> Meaning | None:
    """The column of that name, with whatever the header's own words say of its currency and unit."""
    text, chosen = text_of(header), next(iter(meanings(choice, table)), None)
    if chosen is None or isinstance(chosen.part, Key):
        return chosen and chosen._replace(rank=rank)
    given = next((one.given for one in meanings(text, table) if one.part is chosen.part), None)
    if given is None:
        name, unit = label_of(text)
        per, is_per = _given("".join(name.lower().partition(" per ")[1:]), chosen.part)
        given = _given(unit, chosen.part)[0].over(per if is_per else PLAIN)
        given = given.over(Given(currency=given_in(name)[0].currency))
    is_share = chosen.part.kind is Kind.FRACTION and "%" in text
    return chosen._replace(
        rank=rank, given=chosen.given.over(given._replace(percent=is_share, negated=False))
    )


def renaming(answer: str) -> str:
    """The heading that an answer such as "Product: Oil" or "DL2" gives. Empty for any other answer."""
    key, _, name = answer.partition(": ")
    return name if key in (PRODUCT.name, SUPPLIER.name, PERIOD.name) else answer if level_of(answer) else ""


def level_of(value: Value | None) -> int:
    """2 for "DL2"; 0 for anything that is no discount level."""
    found = _LEVEL.fullmatch(word_key(label_of(value).words)) if isinstance(value, str) else None
    return int(found[1]) if found else 0


def is_total(value: Value) -> bool:
    """A header such as "Total price" or "Extension": worked out from the other columns."""
    is_amount = isinstance(value, str) and is_among(value, HEADER_WORDS["amounts"])
    return is_amount or bool(_OVER_PERIODS.fullmatch(text_of(value)))


class Vocabulary:
    """The words of one part of a table. The buyer's win over all others."""

    def __init__(self, table: Table, told: Mapping[str, str], answer_to: Callable[[str], str]) -> None:
        """`told` is the table Columns, by `word_key`. `answer_to` gives the answer for a header."""
        self.table, self.told, self.answer_to = table, told, answer_to

    def said(self, header: Value | None) -> str:
        """What the buyer has said that the column is, if anything."""
        return "" if header is None else self.told.get(word_key(header)) or self._answer(text_of(header))

    def _answer(self, header: str) -> str:
        answer = self.answer_to(header)
        return "" if renaming(answer) else answer

    def meanings(self, header: Value | None) -> tuple[Meaning, ...]:
        if header is None or self.is_ignored(header):
            return ()
        if word := self.told.get(word_key(header)):
            # The table Columns has always taken only what stands in the header's brackets.
            unit = label_of(header).unit
            header = f"- {'%' * ('%' in text_of(header))} ({unit})"
        if (word := word or self.said(header)) and (told := read_as(header, word, self.table)):
            return (told,)
        return meanings(text_of(header), self.table) if isinstance(header, str) else ()

    def meaning(self, header: Value | None) -> Key | Column | None:
        return next((one.part for one in self.meanings(header) if one.rank < GUESSED), None)

    def is_told(self, header: Value) -> bool:
        """By the table Columns, as against an answer."""
        return word_key(header) in self.told

    def is_ignored(self, header: Value) -> bool:
        return word_key(self.said(header)) == IGNORE

    def is_remark(self, header: Value) -> bool:
        """A header that says its column is for people: "Note: old price", but not "Note pads"."""
        is_said = self.is_ignored(header)
        return is_said or (bool(_REMARK.fullmatch(text_of(header))) and not self.said(header))
