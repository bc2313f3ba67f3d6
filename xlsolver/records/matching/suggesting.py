"""The likeliest products for each line, and whether the first is sure.

Likeness only orders the products. A match is sure for a reason that can be told to the buyer: an equal code,
a model's number that nothing else has, or the same words and figures.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.records.matching.codes import Codes, has_barcode, may_be_chance
from xlsolver.records.matching.comparing import Catalogue, Comparison, unmatched
from xlsolver.records.matching.names import Item, name_of, plain
from xlsolver.records.matching.packs import MeasureOf
from xlsolver.records.matching.spelling import FILLERS, base_form, is_variant, opposites, sets_apart

CHOICES = 4
"""The first suggestion and the next best."""

_LEAST_LIKENESS = 0.2
_FOR_A_TAKEN_PRODUCT = 0.4
"""The share that is taken off of what another line of the list is closer to the product by."""
_LONG_NAME, _CLEAR_LEAD = 5, 0.2


class Suggestion(NamedTuple):
    product: int | None = None
    others: tuple[int, ...] = ()
    is_sure: bool = False
    verdict: str = "no product is like it"
    """Why it is sure, or what to look at."""
    coverage: float = 0.0
    """How much of the product's name the line has, from 0 to 1."""
    is_closest: bool = True
    """No other line of the supplier's is closer to the product."""


def suggest(lines: Sequence[Item], products: Sequence[Item], measure_of: MeasureOf) -> list[Suggestion]:
    if not lines or not products:
        return [Suggestion()] * len(lines)
    rankings, codes = Catalogue(products, measure_of).rankings(lines), Codes(products)
    closest: dict[tuple[str, int], float] = defaultdict(float)
    for line, ranking in zip(lines, rankings, strict=True):
        for first in ranking[:1]:
            closest[line.supplier, first.product] = max(closest[line.supplier, first.product], first.score)
    suggestions = []
    for line, ranking in zip(lines, rankings, strict=True):
        behind = {one.product: closest.get((line.supplier, one.product), 0.0) - one.score for one in ranking}
        if ranking and ranking[0].missing and behind[ranking[0].product] > 0:
            # A list seldom has one product twice in different words.
            ranking.sort(key=lambda one: _FOR_A_TAKEN_PRODUCT * max(behind[one.product], 0) - one.score)
        found = _by_words(line, ranking[:CHOICES], bool(ranking) and behind[ranking[0].product] <= 0)
        suggestions.append(_by_codes(line, found, codes.shared_with(line), products))
    return suggestions


def _by_words(line: Item, ranking: Sequence[Comparison], is_closest: bool) -> Suggestion:
    """`is_closest` where no other line of the supplier's is closer to the first product."""
    if not ranking:
        return Suggestion()
    first, choices = ranking[0], tuple(one.product for one in ranking)
    is_sure, verdict = _verdict(line, first, ranking[1] if ranking[1:] else None, is_closest)
    if first.excludes:
        return Suggestion(None, choices[: CHOICES - 1], verdict=verdict)
    if first.likeness < _LEAST_LIKENESS and not first.model and not first.coverage:
        return Suggestion(None, choices[: CHOICES - 1])
    return Suggestion(first.product, choices[1:], is_sure, verdict, first.coverage, is_closest)


def _verdict(line: Item, first: Comparison, second: Comparison | None, is_closest: bool) -> tuple[bool, str]:
    if first.clash:
        return False, 'it says "{}", not "{}"'.format(*first.clash)
    if not first.missing and not first.extra:
        is_twin = second is not None and not second.missing and not second.extra
        return (False, "two products have these words") if is_twin else (True, "the same words")
    if apart := [word for word in first.extra if sets_apart(base_form(word))] if is_closest else []:
        return False, f"it also says {_listed(apart)}"
    if first.model and is_closest and not (second and second.model) and first.likeness >= _LEAST_LIKENESS:
        if _is_meant_for(line.wording, first.model):
            return False, f"it may be a part for the {first.model.upper()}"
        return True, f"the same model, {first.model.upper()}"
    if first.missing:
        return False, f"it does not say {_listed(first.missing)}"
    is_clear = is_closest and first.score - (second.score if second else 0.0) >= _CLEAR_LEAD
    is_varied = any(
        is_variant(base_form(one)) or re.fullmatch(r"\D{0,2}\d[\d./]{0,3}\D*", one) for one in first.extra
    )
    if is_clear and first.shared >= _LONG_NAME and not is_varied:
        return True, "it has all of a long name"
    return False, f"it also says {_listed(first.extra)}"


def _by_codes(line: Item, found: Suggestion, shared: dict[int, str], products: Sequence[Item]) -> Suggestion:
    """A code outweighs the words, unless it is a short number that the words do not bear out."""
    if not shared:
        if found.is_sure and found.product is not None and has_barcode(line):
            is_another = has_barcode(products[found.product])
            return found._replace(is_sure=False, verdict="its barcode is not ours") if is_another else found
        return found
    liked = [one for one in (found.product, *found.others) if one is not None]
    first = next((one for one in liked if one in shared), next(iter(shared)))
    code, ours = shared[first], products[first]
    has_words = line.wording not in line.codes and ours.wording not in ours.codes
    is_chance = may_be_chance(code) and has_words and first != found.product
    if is_chance and found.product is not None:
        return found._replace(others=tuple(dict.fromkeys((first, *found.others)))[: CHOICES - 1])
    others = tuple(one for one in dict.fromkeys((*shared, *liked)) if one != first)[: CHOICES - 1]
    if sum(not may_be_chance(one) or one == code for one in shared.values()) > 1:
        return Suggestion(first, others, False, "its codes fit several products", 1.0)
    verdict = f"only the code {code} is the same" if is_chance else f"the same code, {code}"
    return Suggestion(first, others, not is_chance, verdict, 0.0 if is_chance else 1.0)


def is_another_thing(was: str, now: str, product: str, measure_of: MeasureOf) -> bool:
    """Whether a line's new wording contradicts its old one, or has lost every word that made the match."""
    old, new, ours = (name_of(text, measure_of) for text in (was, now, product))
    before, after, known = ({*map(base_form, name.words)} - FILLERS for name in (old, new, ours))
    lacking, spare = unmatched(old.figures, new.figures)
    if opposites(after - before, before - after) or any(a.kind == b.kind for a in lacking for b in spare):
        return True
    starts = {word[:3] for word in (known if known & before else before)}
    return bool(after) and starts.isdisjoint(word[:3] for word in after)


def _is_meant_for(wording: str, model: str) -> bool:
    """As in "Battery for DMC-FZ28", but not in "Cable for iPod - MB128LLA"."""
    _, *after = re.split(r"\b(?:for|fits|fur|pour|para|replaces)\b", plain(wording), maxsplit=1)
    return bool(after) and model in re.sub(r"[\W_]", "", after[0].split(" - ")[0])


def _listed(words: Sequence[str]) -> str:
    return ", ".join(f'"{word}"' for word in words[:3]) + (" and more" if words[3:] else "")
