"""The pack in a description, such as "Tomatoes chopped 6x2.5kg" or "Gloves, box of 100"."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

COUNT = "count"
BULK = ("weight", "volume")
"""The dimensions that say how much a line holds. A length more often says which thing it is."""


class Measure(NamedTuple):
    dimension: str
    size: float


MeasureOf = Callable[[str], Measure | None]
"""What a word such as "kg" or "dozen" measures. A package such as "box" is a count of 1."""

_NUMBER = r"(?:\d+(?:[.,]\d+)?|(?<!\w)\.\d+)"
_WORD = r"(?:(?!x ?\d)[^\W\d_])+(?:[23²³](?!\d))?"
_TIMES = r" ?(?:[x×*à]|/(?=\d)) ?"
_FACTOR = re.compile(rf"({_NUMBER})(?:([ -]?)(?!x ?\d|à)({_WORD}))?", re.IGNORECASE)
_CHAIN = re.compile(
    rf"(?<![\w/#])(?<!\d[.,]){_FACTOR.pattern}(?:{_TIMES}{_FACTOR.pattern})*(?![\w%\"'])", re.IGNORECASE
)
_COUNT_LAST = re.compile(
    r"(?<!\w)(?:([^\W\d_]+)(?: of | de | à |/| ?)|\()(\d+(?:,000)?)(?:\)|(?=$|[,;] |\)| [-(]))", re.IGNORECASE
)
_PER_PACKAGE = re.compile(r"(?<![\w.,/])(\d+(?:,000)?) ?(?:/|per )([^\W\d_]+)", re.IGNORECASE)
_FRACTION = re.compile(r"(1/[2348]|3/[48])(?![\d.,])")
_ROUGHLY = re.compile(r"(?:\d ?[-–]|\d to|approx\.?|avg\.?|ca?\.|~|\d \d+/) ?$", re.IGNORECASE)
_PRICED_PER = re.compile(r"(?:\bper |\bpro |\bje |/ ?)([^\W\d_]+)", re.IGNORECASE)
_RUN_ON = re.compile(
    r"(?=\d)(?<=[^\W\d]{3})(?=\d[\d.,]*(?:x[\d.,]+ ?[kgml]|kg|ml|ltr))|[\s_]{2,}|[^\S ]|_", re.IGNORECASE
)
_LOOSE_NUMBER = re.compile(r"(?<![\w.,/#-])([1-9]\d+)(?:(?![\w.,/%\"'-])|(?=[^\W\d]{3}))(?: ?([^\W\d]+))?")
_DIGIT = re.compile(r"\d")
_ROUNDING = 0.02


class Pack(NamedTuple):
    text: str = ""
    spans: tuple[tuple[int, int], ...] = ()
    pieces: float | None = None
    """How many pieces, where it says."""
    dimension: str = ""
    amount: float = 0.0
    """Of all the pieces together."""
    count_is_clear: bool = True
    """Not of a bare 4x40, which may be the size of a screw."""
    amount_is_clear: bool = True
    """Not of a range, of two different sizes, or of a size that may be of one piece or of all."""


class _Found(NamedTuple):
    span: tuple[int, int]
    pieces: float | None
    dimension: str = ""
    amount: float = 0.0
    is_clear: bool = True


NO_PACK = Pack()


def number_in(digits: str, size: float = 1.0) -> float:
    """Of grams or pieces, 1,500 and 1.500 are thousands. Of kilograms they have decimals."""
    if digits.isdecimal():
        return float(digits)
    if size <= 1 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        return float(re.sub(r"\D", "", digits))
    return float(digits.replace(",", "."))


def spaced(text: str) -> str:
    """With single spaces, and with one before a pack that runs on from a word, as in NUGGETS5X1KG."""
    return _RUN_ON.sub(" ", text)


def read_pack(text: str, measure_of: MeasureOf, dimensions: tuple[str, ...] = BULK) -> Pack:
    """Only sizes of these `dimensions` are part of a pack. Its spans are in the `spaced` text."""
    return _read_pack(text, measure_of, dimensions) if _DIGIT.search(text) else NO_PACK


@lru_cache(maxsize=65_536)
def _read_pack(text: str, measure_of: MeasureOf, dimensions: tuple[str, ...]) -> Pack:
    text = spaced(text)
    found = [one for chain in _CHAIN.finditer(text) if (one := _chain(chain, measure_of, dimensions))]
    sizes = [one for one in found if one.dimension]
    counts = [one for one in found if not one.dimension] + _counts_in_words(text, found, measure_of)
    size = max(sizes, key=lambda one: one.pieces is not None, default=None)
    count = max(reversed(counts), key=lambda one: one.is_clear, default=None)
    if size is None:
        return (
            Pack(text[slice(*count.span)], (count.span,), count.pieces, "", 0, count.is_clear)
            if count
            else NO_PACK
        )
    is_clear = size.is_clear and not _is_priced_by_measure(text, measure_of)
    is_clear &= all(math.isclose(one.amount, size.amount, rel_tol=_ROUNDING) for one in sizes)
    if count is None or not (count.is_clear or size.pieces is None):
        spans = tuple(one.span for one in sizes)
        return Pack(text[slice(*size.span)], spans, size.pieces, size.dimension, size.amount, True, is_clear)
    # In "8 pack 454g" the weight is of all eight, and in "24 pack 330ml" the volume is of one.
    assert count.pieces
    spans, pieces = tuple(sorted([size.span, count.span])), count.pieces * (size.pieces or 1)
    words = " ".join(text[start:end] for start, end in spans)
    is_counted = count.is_clear and size.pieces is None
    return Pack(words, spans, pieces, size.dimension, size.amount * count.pieces, is_counted, False)


def _chain(chain: re.Match[str], measure_of: MeasureOf, dimensions: tuple[str, ...]) -> _Found | None:
    """Multiplied numbers, of which one may have a measure: 4x6x330ml, 2.5kg x 6, 12/750ML, 24 pcs."""
    text, (start, end) = chain.string, chain.span()
    counts, sizes, is_worded = [], [], False
    for factor in _FACTOR.finditer(text, start, end):
        digits, gap, word = factor.groups()
        measure, end = measure_of(word.lower()) if word else None, factor.end()
        if measure and measure.dimension != COUNT:
            sizes.append((measure.dimension, number_in(digits, measure.size) * measure.size))
        elif word and not measure and not gap:
            return None
        else:
            counts.append(number_in(digits) * (measure.size if measure else 1))
            is_worded |= bool(measure)
        if word and not measure:
            end = factor.end(1)
            break
    count, said = math.prod(counts), text[start:end]
    if len(sizes) > 1 or not count or any(one % 1 for one in counts):
        return None
    if not sizes:
        is_pack = is_worded or (len(counts) > 1 and "/" not in said)
        is_clear = (is_worded and ("/" not in said or counts[0] == 1)) or counts[0] == 1
        return _Found((start, end), count, is_clear=is_clear) if is_pack else None
    ((dimension, amount),) = sizes
    if dimension not in dimensions or not amount:
        return None
    if (fraction := _FRACTION.match(said)) and len(counts) == 1:
        # Or one bag of 2 lb, as American wholesalers write it.
        return _Found((start, end), None, dimension, amount * count / int(fraction[1][2]) ** 2, False)
    is_clear = not _ROUGHLY.search(text, max(start - 8, 0), start)
    return _Found((start, end), count if counts else None, dimension, amount * count, is_clear)


def _counts_in_words(text: str, taken: list[_Found], measure_of: MeasureOf) -> list[_Found]:
    """As "box of 50", "x24", "(100)" and "100/box". In "Pizza box 12" the number may be a size."""
    said = [(one.span(), one[1], one[2]) for one in _COUNT_LAST.finditer(text)]
    said += [(one.span(), one[2], one[1]) for one in _PER_PACKAGE.finditer(text)]
    return [
        _Found(
            span,
            count,
            is_clear=(word is not None and text[slice(*span)] != f"{word} {digits}") or word in ("x", "X"),
        )
        for span, word, digits in said
        if (word is None or word.lower() == "x" or measure_of(word.lower()) == (COUNT, 1))
        and (count := number_in(digits))
        and not any(span[0] < one.span[1] and one.span[0] < span[1] for one in taken)
        and not (word and word.lower() == "x" and re.search(r"\d\S* $", text[: span[0]]))
    ]


def _is_priced_by_measure(text: str, measure_of: MeasureOf) -> bool:
    """As in "Sirloin 5kg, per kg"."""
    measures = (measure_of(word.lower()) for word in _PRICED_PER.findall(text))
    return any(measure and measure.dimension != COUNT for measure in measures)


class Contents(NamedTuple):
    """How many of the buyer's unit one of a line holds."""

    amount: float | None
    doubt: str = ""
    is_packed: bool = True
    is_bare: bool = False
    """The doubt is only whether such as 6x30 is a pack."""


def contents_of(wording: str, product: str, unit: Measure | None, measure_of: MeasureOf) -> Contents:
    """`unit` is the product's, where it has one. Its name may have a size or a pack in it too."""
    counts = unit is None or unit.dimension == COUNT
    dimensions = BULK if counts or not unit else (unit.dimension,)
    pack, ours = read_pack(wording, measure_of, dimensions), read_pack(product, measure_of, dimensions)
    if unit and not counts:
        if not pack.dimension:
            return Contents(None, "it does not say how much it holds")
        doubt = "" if pack.amount_is_clear else f'"{pack.text}" can be read in two ways'
        return Contents(_tidy(pack.amount / unit.size), doubt)
    if pack.pieces is None:
        is_bulk = unit is None and pack.dimension and not ours.dimension
        doubt = f'it holds {pack.text}, and "{product}" has no Unit' if is_bulk else ""
        if unit and (number := _loose_number(spaced(wording), product, measure_of)):
            doubt = f"{number} may be how many it holds"
        return Contents(1.0, doubt, is_packed=False)
    if ours.pieces and not ours.count_is_clear and ours.pieces == pack.pieces:
        return Contents(1.0, is_packed=False)
    # A product that is named as a pack is counted in such packs.
    in_ours = unit.size if unit and unit.size != 1 else ours.pieces if ours.count_is_clear else None
    amount, doubt = pack.pieces / (in_ours or 1), ""
    if not pack.count_is_clear:
        doubt = f'"{pack.text}" may be a size, not a pack'
    elif ours.pieces and in_ours and amount != 1 and not (unit and unit.size != 1):
        doubt = f'it holds {pack.pieces:g}, and "{product}" is counted as {in_ours:g}'
    elif unit is None and pack.dimension and not ours.dimension:
        doubt = f'it holds {pack.text}, and "{product}" has no Unit'
    return Contents(_tidy(amount), doubt, amount != 1, is_bare=not pack.count_is_clear and not pack.dimension)


def _loose_number(wording: str, product: str, measure_of: MeasureOf) -> str:
    """As in "Bags 225" and "20 bars": it is no size, and the product's name does not have it."""
    ours = set(re.findall(r"\d+", product))
    for number, word in _LOOSE_NUMBER.findall(wording):
        if number not in ours and not (word and measure_of(word.lower())):
            return str(number)
    return ""


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
