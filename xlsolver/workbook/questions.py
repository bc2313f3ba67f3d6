"""A guess that could change an order or the cost, and that neither the file nor the buyer has settled."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

_LONGEST_WORDS = 32
_MOST_CHOICES_SAID = 12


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


@dataclass(frozen=True)
class Questionnaire:
    """All that the sheet Questions shows. False where that is nothing."""

    open: tuple[Question, ...] = ()
    """First those that bar a plan, then by what is at stake."""
    answered: tuple[Question, ...] = ()
    earlier: tuple[Question, ...] = ()
    """Answered too, but not asked this time. Next month's file may raise them again. They have no `table`."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """By id. That of an open question fits none of its options."""

    def __bool__(self) -> bool:
        return bool(self.by_id)

    @classmethod
    def joined(cls, parts: Sequence["Questionnaire"]) -> "Questionnaire":
        """Of several readings of one workbook."""
        asked = {one.id: one for part in parts for one in part.open}
        answered = {one.id: one for part in parts for one in part.answered if one.id not in asked}
        earlier = {one.id: one for part in parts for one in part.earlier if one.id not in asked | answered}
        answers = {name: answer for part in parts for name, answer in part.answers.items()}
        return cls((*asked.values(),), (*answered.values(),), (*earlier.values(),), answers)

    @property
    def by_id(self) -> dict[str, Question]:
        return {one.id: one for one in (*self.open, *self.answered, *self.earlier)}

    @property
    def misfits(self) -> list[Question]:
        return [one for one in self.open if one.id in self.answers]

    @property
    def digest(self) -> str:
        """Of the answers that overturn what was assumed. To confirm a guess changes no plan."""
        said = [
            (one.id, self.answers[one.id]) for one in self.answered if self.answers[one.id] != one.assumed
        ]
        return hashlib.sha256(ascii(sorted(said)).encode()).hexdigest()[:8] if said else ""


def question_id(about: Sequence[str]) -> str:
    """Short, and safe to type in any shell. The digest tells apart what the plain letters cannot."""
    said = [" ".join(unicodedata.normalize("NFKC", part).casefold().split()) for part in about]
    letters = unicodedata.normalize("NFKD", " ".join(said)).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"[a-z0-9]+", letters))[:_LONGEST_WORDS].strip("-") or "question"
    return f"{words}-{hashlib.sha256(ascii(said).encode()).hexdigest()[:6]}"


def is_question_id(text: str) -> bool:
    return bool(re.fullmatch(r"[a-z0-9-]+-[0-9a-f]{6}", text))


def matching_answer(question: Question, typed: str) -> str | None:
    """The option that was typed, in its own spelling, or the figure. None where it is neither."""
    key = " ".join(typed.casefold().split())
    for option in question.options:
        if key == " ".join(option.casefold().split()):
            return option
    # "1,000" may be one or a thousand, and "5 weeks" is no number of days.
    figure = re.fullmatch(r"(-?[0-9]{1,12}(?:\.[0-9]+|,[0-9]{1,2})?) ?([^\d.,]*)", key)
    counted = question.figure.casefold()
    if counted and figure and figure[2] in ("", counted, counted.removesuffix("s")):
        return figure[1].replace(",", ".")
    return None


def choices_in_words(question: Question) -> str:
    choices = [f'"{option}"' for option in question.options[:_MOST_CHOICES_SAID]]
    choices += [f"{more:,} more"] if (more := len(question.options) - len(choices)) else []
    choices += [f"a figure ({question.figure})"] if question.figure else []
    return " or ".join(filter(None, (", ".join(choices[:-1]), *choices[-1:])))


def open_in_words(questions: Sequence[Question]) -> str:
    return "1 question is open" if len(questions) == 1 else f"{len(questions):,} questions are open"
