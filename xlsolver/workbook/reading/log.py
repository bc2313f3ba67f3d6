"""Collects what is wrong or odd while reading, so that one pass reports all of it."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, NoReturn

from xlsolver.workbook.cells import Place, Value, list_places
from xlsolver.workbook.errors import InputError, Message, Rank
from xlsolver.workbook.questions import (
    Question,
    Questionnaire,
    choices_in_words,
    matching_answer,
    question_id,
)

_MOST_ALIKE, _MOST_EQUAL = 10, 4
_MOST_PLACES = 200

Step = Literal["column", "conversion", "left out"]


class Taken(NamedTuple):
    """One line of As read: what stood in some cells, and what was made of it."""

    step: Step
    table: str
    found: str
    meaning: str
    times: int
    first: Place
    cells: str


class CellError(ValueError):
    """A value that cannot be read. Whoever knows its cell logs it."""

    def __init__(self, cause: str, remedy: str, is_of_notation: bool = False) -> None:
        """`is_of_notation`: the decimal mark or the order of dates would settle it."""
        super().__init__(f"{cause} {remedy}")
        self.cause, self.remedy, self.is_of_notation = cause, remedy, is_of_notation


class _Messages:
    """The same words for many cells are one message. Of those that are only alike, the first few are kept."""

    def __init__(self, rank: Rank) -> None:
        self._rank = rank
        self.kept: dict[tuple[str, str], tuple[Message, tuple[str, str]]] = {}
        self._places: dict[tuple[str, str], dict[Place, None]] = {}
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, place: Place | None, cause: str, remedy: str, kind: str, rank: Rank | None = None) -> None:
        sheet, cell = (place.sheet, place.address) if place else ("", "")
        self.keep(Message(cause, remedy, sheet, cell, rank or self._rank), kind)
        if place:
            self._places[cause, remedy][place] = None

    def keep(self, message: Message, kind: str) -> None:
        if (words := (message.cause, message.remedy)) not in self._places:
            self._places[words] = {}
            self._counts[message.sheet, kind] += 1
            if self._counts[message.sheet, kind] <= _MOST_ALIKE:
                self.kept[words] = message, (message.sheet, kind)

    def listed(self) -> tuple[Message, ...]:
        last = {kind: message for message, kind in self.kept.values()}
        messages = []
        for words, (message, kind) in self.kept.items():
            remedy = [message.remedy]
            others = list(self._places[words])[1:]
            if len(others) >= _MOST_EQUAL:
                remedy.append(f"The same goes for {len(others):,} more cells: {_in_short(others)}.")
                others = []
            if last[kind] is message and (more := self._counts[kind] - _MOST_ALIKE) > 0:
                remedy.append(f"There are {more:,} more like this.")
            messages.append(replace(message, remedy=" ".join(filter(None, remedy))))
            messages += (replace(message, sheet=place.sheet, cell=place.address) for place in others)
        return tuple(messages)


def _in_short(places: Sequence[Place]) -> str:
    cells = list_places(places[:_MOST_PLACES], most=3)
    return cells + " and more" * (len(places) > _MOST_PLACES and not cells.endswith("more"))


class Log:
    def __init__(
        self, answers: Mapping[str, str] | None = None, listed: Mapping[str, Question] | None = None
    ) -> None:
        """`answers` are the buyer's, and `listed` the questions on the sheet, both by the question's id."""
        self._problems, self._warnings = _Messages("must mend"), _Messages("for information")
        self._answers, self._listed = answers or {}, listed or {}
        self._open: dict[str, Question] = {}
        self._bearings: dict[str, tuple[set[Value] | None, float]] = {}
        """By an open question's id: the products that it bears on, and the share of their cost."""
        self.refused: set[Place | None] = set()
        self.answered: dict[str, Question] = {}
        """Those that arose and that the buyer has settled, by id."""
        self._taken: dict[tuple[Step, str, str, str], list[Place]] = {}

    @property
    def as_read(self) -> tuple[Taken, ...]:
        lines = []
        for said, noted in self._taken.items():
            places = sorted(set(noted))
            lines.append(Taken(*said, len(places), places[0], _in_short(places)))
        return tuple(lines)

    def record(self, step: Step, table: str, place: Place, found: str, meaning: str) -> None:
        """For As read, where cells of which the same is said share a line."""
        self._taken.setdefault((step, table, found, meaning), []).append(place)

    @property
    def warnings(self) -> tuple[Message, ...]:
        return self._warnings.listed()

    @property
    def problems(self) -> tuple[Message, ...]:
        return self._problems.listed()

    @property
    def questions(self) -> tuple[Question, ...]:
        """The open ones: first those that bar a plan, then by what is at stake."""
        return tuple(sorted(self._open.values(), key=lambda one: (bool(one.assumed), -(one.at_stake or 0))))

    @property
    def questionnaire(self) -> Questionnaire:
        asked = self._open | self.answered
        earlier = {
            name: one for name, one in self._listed.items() if self._answers.get(name) and name not in asked
        }
        typed = {name: (one, self._answers.get(name, "")) for name, one in (asked | earlier).items()}
        answers = {name: matching_answer(one, text) or text for name, (one, text) in typed.items() if text}
        return Questionnaire(self.questions, (*self.answered.values(),), (*earlier.values(),), answers)

    def ask(
        self,
        about: Sequence[str],
        table: str,
        places: Iterable[Place],
        text: str,
        options: Sequence[str],
        *,
        assumes: bool = True,
        figure: str = "",
        at_stake: float | None = None,
        products: Iterable[Value] | None = None,
        share: float = 1.0,
        refuses: bool = True,
    ) -> str | None:
        """Gives the buyer's answer, or else the first option. None, and a refusal, where none is assumed.

        `about` makes the id, so it names the doubt in words that next month's file repeats. So do `options`.
        Without `at_stake`, that is a `share` of what the `products` cost, by default all of them.
        """
        places = list(places)
        assumed, cells = options[0] if assumes else None, list_places(places[:_MOST_PLACES], most=3)
        question = Question(question_id(about), table, cells, text, tuple(options), assumed, at_stake, figure)
        if (answer := matching_answer(question, self._answers.get(question.id, ""))) is not None:
            self.answered.setdefault(question.id, question)
            return answer
        self._open.setdefault(question.id, question)
        earlier, _ = self._bearings.get(question.id, (set(), share))
        joined = None if products is None or earlier is None else earlier | set(products)
        self._bearings[question.id] = joined, share
        place, bars = places[0] if places else None, assumed is None and refuses
        if typed := self._answers.get(question.id):
            cause = f'Your answer "{typed}" is none of the choices, so this is still open: {text}'
            remedy = f"Answer {choices_in_words(question)}."
            (self._problems if bars else self._warnings).add(place, cause, remedy, cause, "question")
        elif bars:
            remedy = "Answer this on the sheet Questions, or with the command answer."
            self._problems.add(place, text, remedy, text, "question")
        self.refused.update([place] * bars)
        return assumed

    def aside(self) -> "Log":
        """An empty one with the same answers."""
        return Log(self._answers, self._listed)

    def answer_to(self, about: Sequence[str]) -> str:
        """As it is stored, whether or not the question arises. Empty if there is none."""
        return self._answers.get(question_id(about), "") if self._answers else ""

    def weigh_questions(self, cost_of: Callable[[set[Value] | None], float | None]) -> None:
        """Gives each its money, and drops those whose products have no cost as nobody needs them."""
        for key, (products, share) in self._bearings.items():
            question, cost = self._open[key], cost_of(products)
            if cost is None or not (question.assumed or self._problems.kept):
                del self._open[key]
            elif cost and share and question.at_stake is None:
                self._open[key] = replace(question, at_stake=round(cost * share, 2))
        self._bearings.clear()

    def refuse(self, place: Place | None, cause: str, remedy: str) -> None:
        self.refused.add(place)
        self._problems.add(place, cause, remedy, kind=cause)

    def warn(self, place: Place | None, cause: str, remedy: str) -> None:
        self._warnings.add(place, cause, remedy, kind=remedy)

    def give_up(self, place: Place | None, cause: str, remedy: str) -> NoReturn:
        """For a problem past which reading cannot go on."""
        self.refuse(place, cause, remedy)
        raise InputError(self.problems, self.questions, self.questionnaire)

    def raise_problems(self) -> None:
        if self._problems.kept:
            raise InputError(self.problems, self.questions, self.questionnaire)
