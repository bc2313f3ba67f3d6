"""The words that the reader knows, as data: one file for each kind."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def words(kind: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(f"{kind}.toml").read_text(encoding="utf-8"))


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for one of these. A space in them may also be a hyphen, or left out."""
    longest_first = sorted(phrases, key=len, reverse=True)
    return "(?:" + "|".join("[- ]?".join(map(re.escape, one.split())) for one in longest_first) + ")"
