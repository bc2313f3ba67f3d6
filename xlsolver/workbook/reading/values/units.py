"""Units of quantity as buyers write them: kg, dozen, case, box of 50, 25 kg bag."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.numbers import number_from_text
from xlsolver.workbook.reading.words import words as word_lists

PIECE = "piece"

_LISTS = word_lists("units")
_COUNTS = {word: int(count) for count, words in _LISTS["counts"].items() for word in words}
_ONLY_ALONE, _FILLERS = _LISTS["only_alone"], _LISTS["fillers"]

SIZES: dict[str, tuple[str, float]] = {
    words.split()[0]: (dimension, size) for dimension, size, words in _LISTS["measures"]
}
PACKAGES = {words.split()[0] for words in _LISTS["packages"]}
SINGLES = {words.split()[0] for words in _LISTS["singles"]}
"""Things that are most often one piece."""
_NAMED = (*(words for _, _, words in _LISTS["measures"]), *_LISTS["packages"], *_LISTS["singles"])
_WORDS = {word: words.split()[0] for words in _NAMED for word in words.split()}
_WORDS |= dict.fromkeys(_LISTS["own"], "") | {word: word for word in _COUNTS}
_TOKEN = re.compile(r"\d+(?:[.,]\d+)*|(?:m|ft|yd)[23](?!\d)|[^\W\d_]+")
_FRACTION = re.compile(r"(?<![\d.,/])(?:(\d+)[ -]+)?(1/[2348]|3/[48])(?![\d.,/])")
"""Others, such as 6/10, are so many of a size."""
_TWO_WORDS = re.compile(rf"\b({'|'.join(_LISTS['prefixes'])})\.? ?(?=[a-z])")
_INITIALS = re.compile(r"(?<![^\W\d])([a-z])[. ] ?(?=[a-z]\b)(?!x)(?<!x )")
"""C.Y. is a cubic yard, not a hundred of something."""


class Unit(NamedTuple):
    """So much of a base: "25 kg bag" is a bag, of 25, of kg."""

    text: str
    amount: float = 1.0
    base: str = ""
    """A measure, or any other word. Empty for whatever the product is counted in."""
    package: str = ""
    pieces: float = 0.0
    """12 in "12 x 500 ml"."""
    known: bool = True

    @property
    def is_counted(self) -> bool:
        """Whether only whole ones can be ordered."""
        return bool(self.package) or self.amount != 1 or SIZES.get(self.base, ("count",))[0] == "count"

    @property
    def key(self) -> tuple[float, str, str]:
        return self.amount, self.base, self.package


def _word(token: str) -> str | None:
    # "ms" and "ts" are no plurals of a letter.
    forms = (token, token.removesuffix("s"), token.removesuffix("es")) if len(token) > 2 else (token,)
    return next((_WORDS[form] for form in forms if form in _WORDS), None)


@lru_cache(maxsize=4096, typed=True)
def unit_of(value: Value) -> Unit:
    text = text_of(value)
    if isinstance(value, float):
        return Unit(text, value)
    plain = _plain(text)
    if sizes := _sizes_said_apart(plain):
        return _said_twice(text, sizes)
    numbers, words, counts, known = [], [], [], isinstance(value, str)
    tokens = _TOKEN.findall(re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", plain))
    is_alone = (
        sum(not (one in _FILLERS or one[0].isdigit() or _word(one) in ("", PIECE)) for one in tokens) == 1
    )
    for token in tokens:
        word = None if token in _ONLY_ALONE and not is_alone else _word(token)
        if token[0].isdigit():
            numbers.append(_amount(token, text))
        elif token == "k" and numbers:
            numbers[-1] *= 1000
        elif word in _COUNTS:
            counts.append(_COUNTS[word])
        elif token not in _FILLERS and word != "":
            known &= word is not None
            words.append(word or token.removesuffix("s"))
    amount = float(math.prod(numbers) * math.prod(counts))
    if amount == 1 and not (numbers and len(words) > 1):
        return Unit(text, base=" ".join(dict.fromkeys(words)), known=known)
    measure = next((word for word in words if word in SIZES and word != PIECE), None)
    others = [word for word in words if word != measure]
    package = next((word for word in others if word in PACKAGES), "")
    if measure:
        pieces = numbers[0] if len(numbers) > 1 else 0.0
        return Unit(text, amount, measure, package or next(iter(others), ""), pieces, known)
    # "2 boxes" counts boxes, while "box of 50" and "50/box" say what one holds.
    if len(words) == 1 and re.fullmatch(r"[\d.,' ]+[^\W\d]+s", plain):
        return Unit(text, amount, words[0], known=known)
    package = package or next((word for word in others[:1] if word != PIECE), "")
    base = next((word for word in others if word != package), PIECE if counts else "")
    return Unit(text, amount, base, package, known=known)


def _sizes_said_apart(plain: str) -> list[str]:
    """The parts of a text with numbers that nothing joins, such as "25kg bag (55 lb)". Else empty."""
    tokens = list(_TOKEN.finditer(re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "0", plain)))
    numbers = [token for token in tokens if token[0][0].isdigit()]
    for first, second in pairwise(numbers):
        between = [_word(token[0]) for token in tokens if first.end() <= token.start() < second.start()]
        after = next((_word(token[0]) for token in tokens if token.start() >= second.end()), None)
        is_measured = [word in SIZES and word != PIECE for word in (*between[:1], after)]
        is_joined = re.search(r"[x×*/à]|\b(of|a)\b", plain[first.end() : second.start()]) or any(between)
        if (len(is_measured) == 2 and all(is_measured)) or not (is_joined or is_measured[-1]):
            return [plain[: second.start()].strip(" (/,x×*-="), plain[second.start() :].strip(" )")]
    return []


def _said_twice(text: str, sizes: list[str]) -> Unit:
    """Only where the second says the same in another measure."""
    first, second = map(unit_of, sizes)
    (dimension, size), (other, other_size) = (SIZES.get(one.base, ("", 0.0)) for one in (first, second))
    if (
        dimension
        and dimension == other
        and math.isclose(first.amount * size, second.amount * other_size, rel_tol=0.03)
    ):
        return first._replace(text=text)
    raise CellError(f"{quoted(text)} gives more than one size.", "Type the one that the price is for.")


def _plain(text: str) -> str:
    """In lower case, with fractions as decimals, and with initials and two-word units run together."""
    plain = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", text[:100])).lower().replace("(s)", "")
    plain = _FRACTION.sub(_as_decimal, plain.replace("⁄", "/"))
    ends = re.search(r"(\d+)(?:-|–| to )(\d+)", plain)
    if ends and int(ends[1]) < int(ends[2]) < 2 * int(ends[1]):
        raise CellError(f"The size in {quoted(text)} is a range.", "Type the size to plan with.")
    return _TWO_WORDS.sub(r"\1", _INITIALS.sub(r"\1", plain))


def _as_decimal(found: re.Match[str]) -> str:
    return f"{int(found[1] or 0) + float(Fraction(found[2])):.9f}"


def _amount(digits: str, text: str) -> float:
    """Among whole pieces, 1,000 and 1.000 are a thousand."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,]000)+", digits):
        return float(re.sub(r"\D", "", digits))
    try:
        return number_from_text(digits)
    except CellError as error:
        raise CellError(f"The size in {quoted(text)} is unclear.", error.remedy) from None
