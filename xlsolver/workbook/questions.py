"""A guess that could change an order or the cost, and that neither the file nor the buyer has settled."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_LONGEST_WORDS = 32


@dataclass(frozen=True)
class Question:
    id: str
    """The same for the same doubt in next month's file."""
    table: str
    cells: str
    text: str
    options: tuple[str, ...]
    """The likeliest first."""
    assumed: str | None
    """The option used until there is an answer. None where nothing can be planned without one."""
    at_stake: float | None = None
    """An estimate, in money."""
    figure: str = ""
    """What a typed figure would count, such as "days". Empty where only an option will do."""


def question_id(about: Sequence[str]) -> str:
    """Short, and safe to type in any shell. The digest tells apart what the plain letters cannot."""
    said = [" ".join(unicodedata.normalize("NFKC", part).casefold().split()) for part in about]
    letters = unicodedata.normalize("NFKD", " ".join(said)).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"[a-z0-9]+", letters))[:_LONGEST_WORDS].strip("-")
    return f"{words}-{hashlib.sha256(ascii(said).encode()).hexdigest()[:6]}"


def matching_answer(question: Question, typed: str) -> str | None:
    """The option that was typed, in its own spelling, or the figure. None where it is neither."""
    key = " ".join(typed.casefold().split())
    for option in question.options:
        if key == " ".join(option.casefold().split()):
            return option
    if question.figure and (figure := re.fullmatch(r"(-?\d+(?:\.\d+)?) ?(?:%|[^\W\d]+)?", key)):
        return figure[1]
    return None
