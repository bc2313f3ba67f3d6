"""The likeliest products for each line, and whether the first is sure.

Likeness only orders the products. A match is sure for a reason that can be told to the buyer: an equal code,
a model's number that nothing else has, or the same words and figures.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsolver.records.matching.names import Figure, Name, is_model_number, name_of, plain
from xlsolver.records.matching.packs import BULK, MeasureOf
from xlsolver.records.matching.spelling import FILLERS, Vocabulary, base_form, is_variant, opposites

CHOICES = 4
"""The first suggestion and the next best."""

_SHORTLIST = 6
_LEAST_LIKENESS, _LEAST_FOR_A_CHOICE, _WITHIN_REACH = 0.2, 0.1, 0.35
_FOR_COVERAGE, _FOR_A_MODEL, _FOR_A_CLASH = 0.3, 0.3, 0.25
_HOUSE_SHARE, _HOUSE_LINES = 0.1, 3
_LONG_NAME, _CLEAR_LEAD = 4, 0.25
_SHORTEST_BARCODE, _SHORTEST_TELLING_CODE = 8, 6


class Item(NamedTuple):
    """A supplier's line, or one of the buyer's products."""

    wording: str
    codes: tuple[str, ...] = ()
    """Article numbers, barcodes and makers' part numbers."""
    supplier: str = ""
    pack: str = ""
    """Where it stands apart from the wording."""


class Suggestion(NamedTuple):
    product: int | None = None
    others: tuple[int, ...] = ()
    is_sure: bool = False
    verdict: str = "no product is like it"
    """Why it is sure, or what to look at."""
    coverage: float = 0.0
    """How much of the product's name the line has, from 0 to 1."""


class _Said(NamedTuple):
    """A name in the buyer's words."""

    words: dict[str, None]
    figures: tuple[Figure, ...]
    packed: tuple[Figure, ...]
    akin: frozenset[str] = frozenset()


class _Comparison(NamedTuple):
    score: float
    product: int
    likeness: float
    coverage: float
    missing: list[str]
    extra: list[str]
    clash: tuple[str, str] | None
    excludes: bool
    """The clash leaves no doubt that it is another thing."""
    model: str


def suggest(lines: Sequence[Item], products: Sequence[Item], measure_of: MeasureOf) -> list[Suggestion]:
    if not lines or not products:
        return [Suggestion()] * len(lines)
    # SciPy is slow to import, and most workbooks have nothing to match.
    from xlsolver.records.matching.likeness import most_alike

    catalogue = _Catalogue(products, measure_of)
    said = catalogue.in_our_words(lines)
    shortlists, likeness = most_alike([*map(_tokens, said)], [*map(_tokens, catalogue.said)], _SHORTLIST)
    models = Counter(
        (line.supplier, word) for line, one in zip(lines, said, strict=True) for word in one.words
    )
    rankings = [
        catalogue.ranked(one, zip(places, scores, strict=True))
        for one, places, scores in zip(said, shortlists.tolist(), likeness.tolist(), strict=True)
    ]
    closest: dict[tuple[str, int], float] = defaultdict(float)
    for line, (first, *_) in (
        (line, ranking) for line, ranking in zip(lines, rankings, strict=True) if ranking
    ):
        closest[line.supplier, first.product] = max(closest[line.supplier, first.product], first.score)
    suggestions = []
    for line, ranking in zip(lines, rankings, strict=True):
        is_alone = bool(ranking) and ranking[0].score == closest[line.supplier, ranking[0].product]
        has_own_model = bool(ranking) and models[line.supplier, ranking[0].model] == 1
        by_words = _by_words(line, ranking, is_alone, has_own_model)
        suggestions.append(catalogue.by_codes(line, by_words))
    return suggestions


def is_another_thing(was: str, now: str, product: str, measure_of: MeasureOf) -> bool:
    """Whether a line's new wording contradicts its old one, or has no word of it or of the product's name."""
    old, new, ours = (name_of(text, measure_of) for text in (was, now, product))
    before, after = ({*map(base_form, name.words)} - FILLERS for name in (old, new))
    lacking, spare = _unmatched(old.figures, new.figures)
    if opposites(after - before, before - after) or any(a.kind == b.kind for a in lacking for b in spare):
        return True
    known = {*map(base_form, ours.words)}
    starts = {word[:3] for word in (known if known & before else before)}
    return bool(after) and starts.isdisjoint(word[:3] for word in after)


def _tokens(said: _Said) -> list[str]:
    figures = (f"{one.kind[:1]}{one.value}" if one.kind.isalpha() else one.text for one in said.figures)
    return [*said.words, *said.akin, *figures, *(f"{one.kind[:1]}{one.value}" for one in said.packed)]


class _Catalogue:
    def __init__(self, products: Sequence[Item], measure_of: MeasureOf) -> None:
        self._measure_of, self._products = measure_of, products
        names = [name_of(one.wording, measure_of) for one in products]
        self.said = [
            _Said(_telling(map(base_form, one.words)), one.figures + one.packed, ()) for one in names
        ]
        self._uses = Counter(word for one in self.said for word in one.words)
        self._weights = {word: math.log1p(len(products) / uses) for word, uses in self._uses.items()}
        self._figure_weight = math.log1p(len(products)) / 2
        self._vocabulary = Vocabulary(self._uses)
        self._models = {
            word: position
            for position, one in enumerate(self.said)
            for word in one.words
            if self._uses[word] == 1 and is_model_number(word)
        }
        self._packed = {figure[:2] for one in self.said for figure in one.figures}
        self._codes: dict[str, list[int]] = defaultdict(list)
        for position, one in enumerate(products):
            for code in {*map(_code_key, one.codes)} - {""}:
                self._codes[code].append(position)

    def in_our_words(self, lines: Sequence[Item]) -> list[_Said]:
        names = [self._name(line) for line in lines]
        words = [_telling(self._vocabulary.in_our_words(name.words)) for name in names]
        by_supplier: dict[str, list[int]] = defaultdict(list)
        for position, line in enumerate(lines):
            by_supplier[line.supplier].append(position)
        said: list[_Said] = [_Said({}, (), ())] * len(lines)
        for positions in by_supplier.values():
            house = self._house_words([words[at] for at in positions])
            for at in positions:
                kept, name = {word: None for word in words[at] if word not in house} or words[at], names[at]
                figures = _without_grades(name, lines[at].wording, house.intersection(words[at]))
                akin = frozenset().union(*map(self._vocabulary.akin, kept))
                # Only a size that some product has can tell one product from another.
                packed = tuple(one for one in name.packed if one.kind or one[:2] in self._packed)
                said[at] = _Said(kept, figures, packed if self._packed else (), akin)
        return said

    def _name(self, line: Item) -> Name:
        name = name_of(line.wording, self._measure_of)
        if not line.pack or not self._packed:
            return name
        return name._replace(packed=name.packed + name_of(line.pack, self._measure_of).packed)

    def _house_words(self, lines: Sequence[Iterable[str]]) -> set[str]:
        """A supplier's brand or grade: it is on many of its lines, and in the name of hardly any product."""
        uses, house = Counter(word for words in lines for word in words), set()
        least = max(_HOUSE_SHARE * len(lines), min(_HOUSE_LINES, len(lines)), 2)
        for word in (word for word, count in uses.items() if count >= least and not is_variant(word)):
            is_on_most = 2 * uses[word] > len(lines) > _HOUSE_LINES * self._uses[word] * _HOUSE_LINES
            is_ours = self._uses[word] or self._vocabulary.akin(word)
            if not is_ours or (is_on_most and self._uses[word] < _HOUSE_SHARE**2 * len(self.said) + 1):
                house.add(word)
        return house

    def ranked(self, line: _Said, shortlist: Iterable[tuple[int, float]]) -> list[_Comparison]:
        likeness = dict(shortlist)
        best = max(likeness.values())
        floor = max(best - _WITHIN_REACH, _LEAST_FOR_A_CHOICE)
        named = {self._models[word]: word for word in line.words if word in self._models}
        near = [
            self._compared(line, product, likeness.get(product, floor), named.get(product, ""))
            for product in dict.fromkeys((*(one for one in likeness if likeness[one] >= floor), *named))
        ]
        far = [
            _Comparison(score - _FOR_A_CLASH, product, score, 0.0, ["?"], [], None, False, "")
            for product, score in likeness.items()
            if _LEAST_FOR_A_CHOICE <= score < floor and product not in named
        ]
        return [*sorted(near, key=lambda one: -one.score), *far][:CHOICES]

    def _compared(self, line: _Said, product: int, likeness: float, model: str) -> _Comparison:
        ours, weights = self.said[product], self._weights
        missing = [word for word in ours.words if word not in line.words]
        extra = [word for word in line.words if word not in ours.words]
        if missing and extra:
            missing, extra = _without_compounds(missing, extra)
        lacking, spare = _unmatched(ours.figures, line.figures + line.packed)
        whole = sum(map(weights.__getitem__, ours.words)) + self._figure_weight * len(ours.figures)
        lacked = sum(weights[word] / (1 + 3 * (word in line.akin)) for word in missing)
        coverage = 1 - (lacked + self._figure_weight * len(lacking)) / whole if whole else 0.0
        clash = opposites(extra, missing) if missing and extra else None
        excludes = bool(clash) and not model and len(missing) + len(lacking) == 1
        for our, their in ((our, their) for our in lacking for their in spare):
            if not clash and (our.kind == their.kind or "#" not in our.kind + their.kind):
                clash = their.text, our.text
                excludes = not model and not missing and our.kind == their.kind and our.kind not in BULK
        score = likeness + _FOR_COVERAGE * coverage + _FOR_A_MODEL * bool(model) - _FOR_A_CLASH * bool(clash)
        missing += [one.text for one in lacking]
        extra += [one.text for one in spare if one in line.figures]
        return _Comparison(score, product, likeness, coverage, missing, extra, clash, excludes, model)

    def by_codes(self, line: Item, by_words: Suggestion) -> Suggestion:
        """A code outweighs the words, unless it is a short number that two firms may share by chance."""
        equal = [(code, product) for code in line.codes for product in self._codes.get(_code_key(code), ())]
        if not equal:
            return self._despite_barcodes(line, by_words)
        liked = [one for one in (by_words.product, *by_words.others) if one is not None]
        code, first = min(equal, key=lambda one: liked.index(one[1]) if one[1] in liked else len(liked))
        by_code = dict.fromkeys(product for _, product in equal)
        is_chance = code.isdigit() and len(code) < _SHORTEST_TELLING_CODE and first not in liked
        is_chance &= line.wording != code and self._products[first].wording not in self._products[first].codes
        if is_chance and by_words.product is not None:
            return by_words._replace(others=(*by_words.others[: CHOICES - 2], first))
        others = tuple(one for one in dict.fromkeys((*by_code, *liked)) if one != first)[: CHOICES - 1]
        if len(by_code) > 1:
            return Suggestion(first, others, False, "its codes fit several products", 1.0)
        verdict = f"only the code {code} is the same" if is_chance else f"the same code, {code}"
        return Suggestion(first, others, not is_chance, verdict, 1.0)

    def _despite_barcodes(self, line: Item, found: Suggestion) -> Suggestion:
        both = () if found.product is None else (line, self._products[found.product])
        if found.is_sure and all(any(map(_is_barcode, one.codes)) for one in both):
            return found._replace(is_sure=False, verdict="its barcode is not the product's")
        return found


def _by_words(line: Item, ranking: Sequence[_Comparison], is_alone: bool, has_own_model: bool) -> Suggestion:
    """`is_alone` where no other line of the supplier's is closer to the first product."""
    if not ranking:
        return Suggestion()
    first, *others = ranking
    choices = tuple(one.product for one in ranking)
    if first.excludes and first.clash:
        return Suggestion(
            None, choices[:-1] or choices, verdict='it says "{}", not "{}"'.format(*first.clash)
        )
    if first.likeness < _LEAST_LIKENESS and not first.model and not first.coverage:
        return Suggestion(None, choices[: CHOICES - 1])
    is_sure, verdict = _verdict(line, first, others[0] if others else None, is_alone, has_own_model)
    return Suggestion(first.product, choices[1:], is_sure, verdict, first.coverage)


def _verdict(
    line: Item, first: _Comparison, second: _Comparison | None, is_alone: bool, has_own_model: bool
) -> tuple[bool, str]:
    if first.clash:
        return False, 'it says "{}", not "{}"'.format(*first.clash)
    if not first.missing and not first.extra:
        is_twin = second is not None and not second.missing and not second.extra
        return (False, "two products have these words") if is_twin else (True, "the same words")
    if first.model and has_own_model and is_alone and not (second and second.model):
        if _is_meant_for(line.wording, first.model):
            return False, f"it may be a part for the {first.model.upper()}"
        if first.likeness >= _LEAST_LIKENESS:
            return True, f"the same model, {first.model.upper()}"
    if first.missing:
        return False, f"it does not say {_listed(first.missing)}"
    return False, f"it also says {_listed(first.extra)}"


def _is_meant_for(wording: str, model: str) -> bool:
    """As in "Battery for DMC-FZ28", but not in "Cable for iPod - MB128LLA"."""
    _, *after = re.split(r"\b(?:for|fits|fur|pour|para|replaces|compatible)\b", plain(wording), maxsplit=1)
    return bool(after) and model in re.sub(r"[\W_]", "", after[0].split(" - ")[0])


def _telling(words: Iterable[str]) -> dict[str, None]:
    """A lone letter that ends a name tells: Vitamin A is not Vitamin C."""
    *most, last = [*words] or [""]
    return dict.fromkeys([word for word in most if word not in FILLERS] + [last] * bool(last))


def _without_grades(name: Name, wording: str, house: set[str]) -> tuple[Figure, ...]:
    """The 1 of "Class 1" goes with its word."""
    if not house or not name.figures:
        return name.figures
    graded = {
        number for word, number in re.findall(r"(\w+) (\d)\b(?![.,/])", plain(wording)) if word in house
    }
    return tuple(one for one in name.figures if one.kind or one.text not in graded)


def _without_compounds(missing: list[str], extra: list[str]) -> tuple[list[str], list[str]]:
    """Where the line writes as one word what we write as two."""
    for at in range(len(missing) - 1):
        if (joined := missing[at] + missing[at + 1]) in extra:
            return missing[:at] + missing[at + 2 :], [word for word in extra if word != joined]
    return missing, extra


def _unmatched(ours: Sequence[Figure], theirs: Sequence[Figure]) -> tuple[list[Figure], list[Figure]]:
    lacking, spare = [], list(theirs)
    for our in ours:
        for at, their in enumerate(spare):
            if our.is_same(their):
                del spare[at]
                break
        else:
            lacking.append(our)
    return lacking, spare


def _listed(words: Sequence[str]) -> str:
    return ", ".join(f'"{word}"' for word in words[:3]) + (" and more" if words[3:] else "")


def _is_barcode(code: str) -> bool:
    """By its check digit."""
    if not (code.isascii() and code.isdigit() and len(code) >= _SHORTEST_BARCODE + 3):
        return False
    return sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(reversed(code))) % 10 == 0


def _code_key(code: str) -> str:
    """Excel drops the zeros that start a barcode. A point or slash between digits stays: 1.5 is not 15."""
    key = re.sub(r"[\s_-]|(?<!\d)[./]|[./](?!\d)", "", plain(code))
    is_blank = key in ("na", "none", "tbc", "tbd", "unknown") or not any(map(str.isalnum, key))
    return "" if is_blank else key.lstrip("0") if key.isdigit() else key
