"""When two spellings are the same name."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from difflib import get_close_matches
from functools import lru_cache

from xlsolver.workbook.cells import Fault, Value

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_LOOKALIKES = str.maketrans("‐‑‒–—−‘’´`ı", "------''''i")
_GAP = re.compile(r"((?<=\d)[\s_]+(?=\d))|[\s_]")
_SMALL_DIGIT = re.compile(r"(?<=\d)(?=[²³¹¼-¾⁰-⁹⅐-⅞])")
_LONGEST_SHOWN, _LONGEST_OPTION = 60, 40
_MOST_SUGGESTIONS = 100


def text_of(value: Value) -> str:
    """A cell as the buyer would write it, without stray spaces."""
    if isinstance(value, str):
        plain = value if value.isascii() else _INVISIBLE.sub("", unicodedata.normalize("NFC", value))
        return " ".join(plain.split())
    if isinstance(value, Fault):
        return value.text
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}"


def quoted(value: Value) -> str:
    text = text_of(value)
    return f'"{text}"' if len(text) <= _LONGEST_SHOWN else f'"{text[:_LONGEST_SHOWN]}..."'


def as_option(value: Value) -> str:
    """For an option that lists several, parted by commas."""
    return " ".join(re.sub("[,;]", " ", text_of(value)).split())[:_LONGEST_OPTION].strip()


def some_of(names: Iterable[str], most: int = 4) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most:,} more" if distinct[most:] else "")


@lru_cache(maxsize=16_384, typed=True)
def name_key(value: Value) -> str:
    """Equal for names that differ only in case, spaces and underscores, or as a number and its text.

    A gap between digits counts, and so does one before a raised or a small one: 1 1/16 is not 11/16.
    """
    text = unicodedata.normalize("NFKC", _SMALL_DIGIT.sub(" ", text_of(value))).casefold()
    return _GAP.sub(lambda gap: " " if gap[1] else "", text)


@lru_cache(maxsize=16_384, typed=True)
def loose_key(value: Value) -> str:
    """Also overlooks accents, kinds of dashes and quotes, and what Excel does to a code such as 007."""
    key = name_key(value)
    if key.isascii() and not key[:1].isdigit() and "`" not in key:
        return key
    key = _ACCENTS.sub("", unicodedata.normalize("NFD", key)).translate(_LOOKALIKES)
    return code[1] if (code := re.fullmatch(r"0*(\d{1,20})(\.0)?", key)) else key


def word_key(value: Value) -> str:
    """For our own words, such as headers and choices, in which punctuation means nothing either."""
    return re.sub(r"[-.:*']", "", loose_key(value))


def is_all(value: Value) -> bool:
    return name_key(value) == "all"


def nearest(value: Value, names: Iterable[str], likeness: float = 0.5) -> str | None:
    """The name that the value may be a slip for."""
    key = word_key(value)[:100]
    by_key = {word_key(name): name for name in names}
    # Two swapped letters count for too much in a short name.
    shuffled = [other for other in by_key if len(other) == len(key) and sorted(other) == sorted(key)]
    close = shuffled or get_close_matches(key, by_key, 1, likeness)
    return by_key[close[0]] if close else None


def did_you_mean(value: Value, names: Iterable[str], likeness: float = 0.5) -> str:
    """The start of a remedy; empty where nothing is near."""
    name = nearest(value, names, likeness)
    return f'Did you mean "{name}"? ' if name else ""


class Names:
    """The suppliers, the products or the like, each as first spelled. While `open`, new ones are welcome."""

    def __init__(self) -> None:
        self.spelled: list[str] = []
        self.open = True
        self.home = ""
        """The table that lists them."""
        self._exact: dict[str, int] = {}
        self._loose: dict[str, int | None] = {}
        self._others: dict[str, int | None] = {}
        self._respelled: dict[str, str] = {}
        self._suggestions: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self.spelled)

    def add(self, value: Value, *aliases: str) -> int:
        if name_key(value) not in self._exact:
            for name in (value, *aliases):
                self._exact[name_key(name)] = len(self)
                # Where two listed names differ only by an accent, each must be spelled exactly.
                self._loose[loose_key(name)] = None if loose_key(name) in self._loose else len(self)
            self.spelled.append(text_of(value))
            # Odoo writes "[code] name".
            if both := re.fullmatch(r"\[(.+?)] (.+)", self.spelled[-1]):
                for half in both.groups():
                    self.also(half, len(self) - 1)
        return self._exact[name_key(value)]

    def keep_first(self, count: int) -> None:
        del self.spelled[count:]
        for positions in (self._exact, self._loose, self._others):
            for key in [key for key, position in positions.items() if (position or 0) >= count]:
                del positions[key]

    def also(self, other: Value, position: int) -> None:
        """A second name, such as an ID. It yields to every first name, and is void if two share it."""
        if self._others.setdefault(loose_key(other), position) != position:
            self._others[loose_key(other)] = None

    def stands_for(self, other: Value, name: str) -> None:
        """By the buyer's word. The name may be listed later."""
        self._respelled[name_key(other)] = name

    def find(self, value: Value) -> int | None:
        position = self.find_first_name(value)
        return self._others.get(loose_key(value)) if position is None else position

    def is_shared(self, other: Value) -> bool:
        return self._others.get(loose_key(other), 0) is None

    def find_first_name(self, value: Value) -> int | None:
        value = self._respelled.get(name_key(value), value) if self._respelled else value
        position = self._exact.get(name_key(value))
        return self._loose.get(loose_key(value)) if position is None else position

    def suggestion(self, value: Value) -> str:
        key = name_key(value)
        if key not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            self._suggestions[key] = did_you_mean(value, self.spelled)
        return self._suggestions.get(key, "")
