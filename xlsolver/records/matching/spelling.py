"""Which of the buyer's words a supplier's word is, and which words exclude each other."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files

_NEGATIONS = ("un", "non", "de")
_VOWELS = re.compile("[aeiouy]")
_SHORTEST, _SHORTEST_WITH_A_SLIP, _MOST_COMPLETIONS = 3, 7, 8
FILLERS = frozenset({"a", "and", "de", "du", "for", "in", "of", "the", "with", "w", "x", "mit", "und", "et"})


@lru_cache(maxsize=65_536)
def stem(word: str) -> str:
    """The same for the singular and the plural, in most cases."""
    if len(word) <= _SHORTEST or not word.isalpha():
        return word
    if word.endswith("ies"):
        return word[:-3] + "y"
    if word.endswith("ie"):
        return word[:-2] + "y"
    return (
        word[:-2] if word.endswith(("oes", "ches", "shes", "xes", "sses")) else re.sub("(?<!s)s$", "", word)
    )


def _lines() -> list[str]:
    return files(__package__).joinpath("variants.txt").read_text(encoding="utf-8").splitlines()


@cache
def variants() -> dict[str, tuple[int | None, str]]:
    """Each word's group of words that exclude each other, if it has one, and its first spelling."""
    return {
        stem(word): (None if line[0] in "+!" else group, stem(spellings.split("/")[0]))
        for group, line in enumerate(_lines())
        if line[0] != "#"
        for spellings in line.lstrip("+!").split()
        for word in spellings.split("/")
    }


def base_form(word: str) -> str:
    word = stem(word)
    return variants().get(word, (None, word))[1]


def is_variant(word: str) -> bool:
    return word in variants() or (word.startswith(("un", "non")) and len(word) > 5)


def sets_apart(word: str) -> bool:
    """Even beside the product's own model number, as "refurbished" does."""
    return word in _lines_with("!")


@cache
def _lines_with(mark: str) -> frozenset[str]:
    return frozenset(stem(word) for line in _lines() if line[0] == mark for word in line[1:].split())


def opposites(theirs: Collection[str], ours: Collection[str]) -> tuple[str, str] | None:
    """The first pair such as unsalted and salted, or red and green, among words that only one side has."""
    groups = variants()
    for their in theirs:
        group = groups.get(their, (None,))[0]
        for our in ours:
            if _negates(their, our) or _negates(our, their):
                return their, our
            if group is not None and groups.get(our, (None,))[0] == group:
                return their, our
    return None


def _negates(word: str, other: str) -> bool:
    return len(other) > _SHORTEST and word.endswith(other) and word[: -len(other)] in _NEGATIONS


class Vocabulary:
    """The words of the buyer's products, in their base forms."""

    def __init__(self, words: Iterable[str]) -> None:
        self.words = set(words)
        self._in_order = sorted(filter(str.isalpha, self.words))
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        self._by_slip: dict[str, str] = {}
        for word in self._in_order:
            self._by_initial[word[0]].append(word)
            self._by_slip |= dict.fromkeys(_shortened(word), word)
        self._skeletons = {key: list(filter(_is_skeleton, same)) for key, same in self._by_initial.items()}
        self.ours = cache(self._ours)
        self.akin = cache(self._akin)

    def in_our_words(self, words: Iterable[str]) -> list[tuple[str, str]]:
        """Each beside its own spelling. Two that we write as one are joined, as "bread crumbs" are."""
        said: list[tuple[str, str]] = []
        before = ""
        for word in words:
            if before and (joined := base_form(before + word)) in self.words:
                said[-1], before = (joined, f"{before} {word}"), ""
            else:
                said.append((self.ours(word), word))
                before = word
        return said

    def _ours(self, word: str) -> str:
        """Where a letter is left out of a long word, or the vowels out of any, and only one word fits."""
        word = base_form(word)
        if word in self.words or not word.isalpha() or word in variants():
            return word
        fits = {one for one in _shortened(word) if one in self.words} | {self._by_slip.get(word)} - {None}
        if _is_skeleton(word):
            fits.update(one for one in self._by_initial.get(word[0], ()) if _abbreviates(word, one))
        fits.update(one for one in self._skeletons.get(word[0], ()) if _abbreviates(one, word))
        return (fits.pop() or word) if len(fits) == 1 else word

    def _akin(self, word: str) -> frozenset[str]:
        """Those that it may be short or long for. That is likely of "tom" and "tomato", but never sure."""
        if word in self.words or len(word) < _SHORTEST or not word.isalpha():
            return frozenset()
        start = bisect_left(self._in_order, word)
        longer = [one for one in self._in_order[start : start + _MOST_COMPLETIONS] if one.startswith(word)]
        if not longer and len(word) < _SHORTEST_WITH_A_SLIP:
            same_start = self._by_initial.get(word[0], ())
            longer = [one for one in same_start if _is_within(word, one)][:_MOST_COMPLETIONS]
        shorter = (word[:end] for end in range(_SHORTEST, len(word)))
        return frozenset((*longer, *filter(self.words.__contains__, shorter)))


def _shortened(word: str) -> Iterator[str]:
    """As yoghurt is to yogurt. A changed letter is no slip: butter is not batter."""
    if len(word) >= _SHORTEST_WITH_A_SLIP:
        yield from (word[:at] + word[at + 1 :] for at in range(2, len(word) - 1))


def _is_skeleton(word: str) -> bool:
    return len(word) > _SHORTEST and not _VOWELS.search(word, 1)


def _abbreviates(short: str, word: str) -> bool:
    return len(_VOWELS.sub("", word[1:])) <= len(short) and _is_within(short, word)


def _is_within(short: str, word: str) -> bool:
    letters = iter(word)
    return len(short) < len(word) and all(letter in letters for letter in short)
