"""Units of quantity as buyers write them: kg, dozen, case, box of 50, 25 kg bag."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.numbers import number_from_text

PIECE = "piece"

# A dimension, a size, and spellings of which the first is ours. A ton is left out: it has three sizes.
_MEASURES = (
    ("count", 1.0, "piece pc pce pcs each ea st stk stuck stück no nos number item ct count h87 c62 pz pza"),
    ("weight", 1e-3, "mg milligram"),
    ("weight", 1.0, "g gr gm grm gram gramme"),
    ("weight", 1e3, "kg kgm kilo kilogram kilogramme"),
    ("weight", 1e6, "tonne t mt to tne metricton"),
    ("weight", 28.349523125, "oz ounce"),
    ("weight", 453.59237, "lb pound"),
    ("volume", 1.0, "ml cc millilitre milliliter"),
    ("volume", 10.0, "cl centilitre centiliter"),
    ("volume", 100.0, "dl decilitre deciliter"),
    ("volume", 1e3, "litre l lt ltr liter"),
    ("volume", 1e5, "hl hectolitre hectoliter"),
    ("volume", 1e6, "m3 cbm cubicmetre cubicmeter"),
    ("volume", 3785.411784, "gallon gal usgal usgallon"),
    ("volume", 4546.09, "ukgallon ukgal impgal imperialgallon"),
    ("volume", 28316.846592, "cuft cf ft3 cubicfoot cubicfeet"),
    ("volume", 764554.857984, "cuyd cy yd3 cubicyard"),
    ("length", 1.0, "mm millimetre millimeter"),
    ("length", 10.0, "cm centimetre centimeter"),
    ("length", 1e3, "m mtr metre meter"),
    ("length", 1e6, "km kilometre kilometer"),
    ("length", 25.4, "inch"),
    ("length", 304.8, "ft foot feet lf"),
    ("length", 914.4, "yd yard"),
    ("area", 1.0, "m2 sqm squaremetre squaremeter"),
    ("area", 0.09290304, "sqft sf ft2 squarefoot squarefeet"),
    ("area", 0.83612736, "sqyd sy yd2 squareyard"),
    ("area", 4046.8564224, "acre"),
    ("area", 1e4, "hectare ha"),
)
_COUNTS = {
    word: count
    for count, words in (
        (2, "pair pr"),
        (12, "dozen doz dz dzn dutzend"),
        (100, "hundred c"),
        (144, "gross gro"),
        (1000, "thousand th"),
    )
    for word in words.split()
}
_ONLY_ALONE = ("c", "th", "gross")
"""Beside other words they are no counts: "size C", "kg gross"."""
_PACKAGES = (
    *("box bx", "case cs cse", "carton ctn", "pack pk pak pac pkg pck package packet", "pallet pal plt"),
    *("bag bg sack", "reel", "tray", "bundle bdl", "crate", "ream", "drum", "barrel", "sleeve", "ton"),
)
_SINGLES = ("bottle btl", "can tin", "jar", "tube", "roll rl", "sheet", "set", "kit", "tub")
_OWN = ("unit", "u", "un", "qty")

SIZES = {words.split()[0]: (dimension, size) for dimension, size, words in _MEASURES}
PACKAGES = {words.split()[0] for words in _PACKAGES}
SINGLES = {words.split()[0] for words in _SINGLES}
"""Things that are most often one piece."""
_WORDS = (
    {
        word: words.split()[0]
        for words in (*(words for _, _, words in _MEASURES), *_PACKAGES, *_SINGLES)
        for word in words.split()
    }
    | dict.fromkeys(_OWN, "")
    | {word: word for word in _COUNTS}
)
_TOKEN = re.compile(r"\d+(?:[.,]\d+)*|(?:m|ft|yd)[23](?!\d)|[^\W\d_]+")
_FRACTION = re.compile(r"(?<![\d.,/])(?:(\d+)[ -]+)?(1/[2348]|3/[48])(?![\d.,/])")
"""Others, such as 6/10, are so many of a size."""
_FILLERS = {"of", "per", "x", "a", "à", "with"}
_TWO_WORDS = re.compile(r"\b(sq|square|cu|cubic|metric|us|uk|imp|imperial)\.? ?(?=[a-z])")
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
