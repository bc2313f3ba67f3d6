"""A line beside the products that it looks most like: what both say, and what only one does."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsolver.records.matching.names import Figure, Item, Name, is_model_number, name_of, plain
from xlsolver.records.matching.packs import BULK, COUNT, MeasureOf
from xlsolver.records.matching.spelling import FILLERS, Vocabulary, base_form, is_variant, opposites

_SHORTLIST = 6
_LEAST_LIKENESS, _WITHIN_REACH = 0.1, 0.3
"""Of the shortlist, only those so near the first are compared word by word."""
_FOR_COVERAGE, _FOR_A_MODEL, _FOR_A_MODELS_START, _FOR_A_CLASH = 0.2, 0.3, 0.15, 0.2
"""What is added to the likeness, or taken off."""
_HOUSE_SHARE, _HOUSE_LINES = 0.1, 3
_MODELS_START = 5


class Comparison(NamedTuple):
    score: float
    product: int
    likeness: float
    coverage: float = 0.0
    """How much of the product's name the line has, from 0 to 1. Rare words count for more."""
    missing: Sequence[str] = ("?",)
    extra: Sequence[str] = ()
    shared: int = 0
    """How many words both have."""
    clash: tuple[str, str] | None = None
    """What the line says, and what the product says instead."""
    excludes: bool = False
    """The clash is all that parts them, and leaves no doubt that the line is another thing."""
    model: str = ""
    """A model's number that this product and this line have, and no other product or line of the list."""


class _Said(NamedTuple):
    words: dict[str, str]
    """Each in the buyer's base form, and as it was written."""
    figures: tuple[Figure, ...]
    packed: tuple[Figure, ...] = ()
    akin: frozenset[str] = frozenset()

    @property
    def tokens(self) -> list[str]:
        figures = (f"{one.kind[0]}{one.value}" if one.kind.isalpha() else one.text for one in self.figures)
        packed = (f"{one.kind[:1]}{one.value}" for one in self.packed)
        return [*self.words, *self.akin, *figures, *packed]


class Catalogue:
    """The buyer's products."""

    def __init__(self, products: Sequence[Item], measure_of: MeasureOf) -> None:
        self._measure_of = measure_of
        self._said = [
            _Said(_telling((base_form(word), word) for word in name.words), name.figures + name.packed)
            for name in (name_of(one.wording, measure_of) for one in products)
        ]
        self._uses = Counter(word for one in self._said for word in one.words)
        self._weights = {word: math.log1p(len(products) / uses) for word, uses in self._uses.items()}
        self._figure_weight = math.log1p(len(products)) / 2
        self._wholes = [
            sum(map(self._weights.__getitem__, one.words)) + self._figure_weight * len(one.figures)
            for one in self._said
        ]
        self._vocabulary = Vocabulary(self._uses)
        self._models = {
            word: position
            for position, one in enumerate(self._said)
            for word in one.words
            if self._uses[word] == 1 and is_model_number(word)
        }
        self._kinds = {figure.kind for one in self._said for figure in one.figures}

    def rankings(self, lines: Sequence[Item]) -> list[list[Comparison]]:
        """For each line, the best first."""
        # SciPy is slow to import, and most workbooks have nothing to match.
        from xlsolver.records.matching.likeness import most_alike

        said: dict[int, _Said] = {}
        by_supplier: dict[str, list[int]] = defaultdict(list)
        for position, line in enumerate(lines):
            by_supplier[line.supplier].append(position)
        uses: dict[str, Counter[str]] = {}
        for supplier, positions in by_supplier.items():
            its, uses[supplier] = self._in_our_words([lines[at] for at in positions])
            said |= zip(positions, its, strict=True)
        in_order = [said[at] for at in range(len(lines))]
        ours, theirs = ([one.tokens for one in side] for side in (self._said, in_order))
        products, likeness = (part.tolist() for part in most_alike(theirs, ours, _SHORTLIST))
        return [
            self._ranked(one, dict(zip(products[at], likeness[at], strict=True)), uses[lines[at].supplier])
            for at, one in enumerate(in_order)
        ]

    def _in_our_words(self, lines: Sequence[Item]) -> tuple[list[_Said], Counter[str]]:
        """One supplier's. Also gives how many of them have each word."""
        names = [name_of(line.wording, self._measure_of) for line in lines]
        worded = [_telling(self._vocabulary.in_our_words(name.words)) for name in names]
        uses = Counter(word for words in worded for word in words)
        house, said = self._house_words(uses, len(lines)), []
        for line, name, words in zip(lines, names, worded, strict=True):
            figures, packed = name.figures, name.packed
            if dropped := house.intersection(words):
                words = {word: typed for word, typed in words.items() if word not in dropped} or words
                figures = _without_grades(name, line.wording, dropped)
            if line.pack and self._kinds:
                packed += name_of(line.pack, self._measure_of).packed
            akin = frozenset().union(*map(self._vocabulary.akin, words))
            # A pack tells products apart only where some product's name has one.
            packed = tuple(one for one in packed if one.kind in self._kinds or (self._kinds and not one.kind))
            said.append(_Said(words, figures, packed, akin))
        return said, uses

    def _house_words(self, uses: Counter[str], lines: int) -> set[str]:
        """A supplier's brand or grade: it is on many of its lines, and in the name of hardly any product."""
        least, house = max(_HOUSE_SHARE * lines, min(_HOUSE_LINES, lines), 2), set()
        for word in (word for word, count in uses.items() if count >= least and not is_variant(word)):
            ours = self._uses[word]
            is_foreign = not ours and not any(one.startswith(word) for one in self._vocabulary.akin(word))
            if is_foreign or (2 * uses[word] > lines and ours * _HOUSE_SHARE**-2 < len(self._said)):
                house.add(word)
        return house

    def _ranked(self, line: _Said, likeness: dict[int, float], uses: Counter[str]) -> list[Comparison]:
        floor = max(max(likeness.values()) - _WITHIN_REACH, _LEAST_LIKENESS)
        named = {self._models[word]: word for word in line.words if word in self._models}
        near: list[Comparison] = []
        far: list[Comparison] = []
        for product, alike in (dict.fromkeys(named, floor) | likeness).items():
            # After an exact one, only the next is compared, since it may be its twin.
            is_settled = len(near) > 1 and not (near[0].missing or near[0].extra)
            if (alike >= floor and not is_settled) or product in named:
                model = named.get(product, "")
                one = self._compared(line, product, alike, model)
                near.append(one._replace(model="") if model and uses[model] > 1 else one)
            elif alike >= _LEAST_LIKENESS:
                far.append(Comparison(alike - _FOR_A_CLASH, product, alike))
        return [*sorted(near, key=lambda one: -one.score), *far]

    def _compared(self, line: _Said, product: int, likeness: float, model: str) -> Comparison:
        ours, weights = self._said[product], self._weights
        missing = [word for word in ours.words if word not in line.words]
        extra = [word for word in line.words if word not in ours.words]
        bonus, clash = _FOR_A_MODEL * bool(model), None
        if missing and extra:
            missing, extra = _without_compounds(missing, extra)
            if pair := opposites(extra, missing):
                clash = line.words[pair[0]], ours.words[pair[1]]
            bonus = bonus or _FOR_A_MODELS_START * _start_alike(missing, extra)
        lacking, spare = unmatched(ours.figures, line.figures + line.packed)
        excludes = bool(clash) and len(missing) + len(lacking) == 1
        for our, their in ((our, their) for our in lacking for their in spare):
            # Bare numbers among other differences need not be about the same thing.
            if not clash and (
                our.kind == their.kind != ""
                or (not missing and not (our.kind and their.kind) and COUNT not in (our.kind, their.kind))
            ):
                clash = their.text, our.text
                excludes = not missing and our.kind not in BULK and their in line.figures
                excludes &= our.kind == their.kind != "" or not extra
        whole = self._wholes[product]
        lacked = sum(weights[word] / (4 if word in line.akin else 1) for word in missing)
        coverage = 1 - (lacked + self._figure_weight * len(lacking)) / whole if whole else 0.0
        return Comparison(
            likeness + _FOR_COVERAGE * coverage + bonus - _FOR_A_CLASH * bool(clash),
            product,
            likeness,
            coverage,
            [*(ours.words[word] for word in missing), *(one.text for one in lacking)],
            [*(line.words[word] for word in extra), *(one.text for one in spare if one in line.figures)],
            len(ours.words) - len(missing),
            clash,
            excludes and not model,
            model,
        )


def unmatched(ours: Sequence[Figure], theirs: Sequence[Figure]) -> tuple[list[Figure], list[Figure]]:
    """Those of each side that the other lacks."""
    lacking, spare = [], list(theirs)
    for our in ours:
        for at, their in enumerate(spare):
            if our.is_same(their):
                del spare[at]
                break
        else:
            lacking.append(our)
    return lacking, spare


def _telling(words: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A lone letter that ends a name tells: Vitamin A is not Vitamin C."""
    *most, last = [*words] or [("", "")]
    return dict([pair for pair in most if pair[0] not in FILLERS] + [last] * bool(last[0]))


def _without_grades(name: Name, wording: str, house: set[str]) -> tuple[Figure, ...]:
    """The 1 of "Class 1" goes with its word."""
    pairs = re.findall(r"\b(class|grade|klasse|cat|categorie) (\d)\b(?![.,/])", plain(wording))
    graded = {number for word, number in pairs if word in house}
    return tuple(one for one in name.figures if one.kind or one.text not in graded)


def _without_compounds(missing: list[str], extra: list[str]) -> tuple[list[str], list[str]]:
    """Where the line writes as one word what we write as two."""
    for at in range(len(missing) - 1):
        if (joined := missing[at] + missing[at + 1]) in extra:
            return missing[:at] + missing[at + 2 :], [word for word in extra if word != joined]
    return missing, extra


def _start_alike(ours: Iterable[str], theirs: Iterable[str]) -> bool:
    """Shops end a model's number in their own way, as with a colour."""
    starts = {word[:_MODELS_START] for word in ours if not word[:_MODELS_START].isalpha()}
    return bool(starts) and any(word[:_MODELS_START] in starts for word in theirs)
