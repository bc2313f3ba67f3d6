"""A name as words and figures. Order, case, accents and punctuation do not count."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xlsolver.records.matching.packs import BULK, COUNT, MeasureOf, number_in, read_pack, spaced

_LONGEST = 300
_ACCENTS = re.compile("[\u0300-\u036f]")
_TOKEN = re.compile(
    r"\d+[ -]\d/\d\d?(?![\d/.])[^\W\d]*|\.?[^\W_]+(?:(?:[-./+]|(?<=\d),(?=\d))[^\W_]+)*[%\"]?"
)
_TIMES = re.compile(r"(?<=\d)((?:[mc]?m|in|ft|k?g|[mc]?l|\")?) ?[x×*] ?(?=\d)")
_SPLIT = re.compile(r"[-./+,%\"]")
_FIGURE = re.compile(
    r"([^\W\d_]{1,2}(?=\d\d?(?:[.,]\d+)?$))?(\d+[ -]\d/\d+|\d+/\d+|\d*[.,]?\d+)-?([^\W\d_]*[23]?|%|\")"
)
_LONGEST_FIGURE, _LONGEST_SUFFIX = 4, 3
_INCH = {'"': "inch", "in": "inch"}


class Item(NamedTuple):
    """A supplier's line, or one of the buyer's products."""

    wording: str
    codes: tuple[str, ...] = ()
    """Article numbers, barcodes and makers' part numbers."""
    supplier: str = ""
    pack: str = ""
    """Where it stands apart from the wording."""


class Figure(NamedTuple):
    """A size, a grade or a rating: 500g, M6, 12V, 00."""

    kind: str
    """A dimension, or the letters beside the number. Empty for a bare number."""
    value: str
    """0.5kg and 500g have the same."""
    number: str
    """As typed, by which a bare 20 is 20mm."""
    text: str

    def is_same(self, other: "Figure") -> bool:
        if self.kind == other.kind:
            return self.value == other.value
        return self.number == other.number and not (self.kind and other.kind)


class Name(NamedTuple):
    words: tuple[str, ...]
    """Models' numbers too, with their dashes and slashes taken out."""
    figures: tuple[Figure, ...]
    packed: tuple[Figure, ...]
    """Those of its pack, which a product's name need not repeat."""


def plain(text: str) -> str:
    text = text[:_LONGEST].casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", re.sub("(?=[¼-¾⅐-⅞])", " ", text)))
    return re.sub(r"(?<=[^\W\d])['’](?=s\b)", "", text).replace("⁄", "/").replace("''", '"').replace("”", '"')


def name_of(text: str, measure_of: MeasureOf) -> Name:
    text = spaced(text[:_LONGEST])
    pack = read_pack(text, measure_of)
    inside = ""
    for start, end in sorted(pack.spans, reverse=True):
        text, inside = f"{text[:start]} {text[end:]}", f"{text[start:end]} {inside}"
    packed = (
        _parts(re.sub(r"(?i)/|x(?= ?\d)", " ", inside), measure_of)[1]
        if inside and (pack.dimension or not pack.count_is_clear)
        else ()
    )
    if pack.pieces and pack.count_is_clear:
        count = f"{pack.pieces:g}"
        packed = (
            *(one for one in packed if one.kind in BULK),
            Figure(COUNT, count, f"x{count}", f"x{count}"),
        )
    return Name(*_parts(text, measure_of), packed)


def _parts(text: str, measure_of: MeasureOf) -> tuple[tuple[str, ...], tuple[Figure, ...]]:
    words: list[str] = []
    figures: list[Figure] = []
    follows_a_number = False
    for token in _TOKEN.findall(_TIMES.sub(r"\1 ", plain(text))):
        if follows_a_number and (measure := measure_of(token)) and measure.dimension != COUNT:
            token = figures.pop().text + token
        more, figure = ((token,), None) if token.isalpha() else _token(token, measure_of)
        words += more
        figures += [figure] if figure else []
        follows_a_number = bool(figure and not figure.kind and not more)
    return tuple(words), tuple(figures)


@lru_cache(maxsize=65_536)
def _token(token: str, measure_of: MeasureOf) -> tuple[tuple[str, ...], Figure | None]:
    if not any(map(str.isdigit, token)):
        parts = tuple(filter(None, _SPLIT.split(token)))
        return (("".join(parts),) if len(parts[0]) == 1 else parts), None
    if found := _FIGURE.fullmatch(token := re.sub(r"^([^\W\d_]{2})-", r"\1", token)):
        before, digits, after = found[1] or "", found[2], _INCH.get(found[3], found[3])
        measure = measure_of(after) if after else None
        value = _value(digits, measure.size if measure else 1.0)
        number = digits if value is None else f"{value:.8g}"
        if measure and measure.dimension != COUNT and value is not None:
            return (), Figure(measure.dimension, f"{value * measure.size:.5g}", number, token)
        if len(after) > _LONGEST_SUFFIX and after.isalpha() and not measure:
            return (after,), Figure("", number, number, digits)
        if len(digits) <= _LONGEST_FIGURE or not digits.isdigit():
            return (), Figure(f"{before}#{after}" if before or after else "", number, number, token)
    return (_SPLIT.sub("", token),), None


def _value(digits: str, size: float) -> float | None:
    """None of a grade, such as flour's 00 or the 16/20 of prawns."""
    if fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64)", digits):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        return whole + above / below if above % 2 and above < below else None
    return None if "/" in digits or digits[:2] == "00" else number_in(digits, size)


def is_model_number(word: str) -> bool:
    """Long enough that two makers would hardly share it."""
    digits = sum(map(str.isdigit, word))
    return len(word) >= 7 if digits in (1, len(word)) else digits > 1 and len(word) >= 5
