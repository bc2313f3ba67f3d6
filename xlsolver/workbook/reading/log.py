"""Collects what is wrong or odd while reading, so that one pass reports all of it."""

from collections import Counter
from dataclasses import replace
from typing import Literal, NamedTuple, NoReturn

from xlsolver.workbook.cells import Place, list_places
from xlsolver.workbook.errors import InputError, Message

_MOST_ALIKE = 10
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

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.remedy = cause, remedy


class _Messages:
    """Keeps the first few of each kind on a sheet, and counts the rest."""

    def __init__(self) -> None:
        self.kept: list[tuple[Message, tuple[str, str]]] = []
        self._seen: set[Message] = set()
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, place: Place | None, cause: str, remedy: str, kind: str) -> None:
        message = Message(cause, remedy, place.sheet, place.address) if place else Message(cause, remedy)
        self.keep(message, kind)

    def keep(self, message: Message, kind: str) -> None:
        if message not in self._seen:
            self._seen.add(message)
            self._counts[message.sheet, kind] += 1
            if self._counts[message.sheet, kind] <= _MOST_ALIKE:
                self.kept.append((message, (message.sheet, kind)))

    def listed(self) -> tuple[Message, ...]:
        last = {kind: message for message, kind in self.kept}
        return tuple(
            replace(message, remedy=f"{message.remedy} There are {more:,} more like this.")
            if last[kind] is message and (more := self._counts[kind] - _MOST_ALIKE) > 0
            else message
            for message, kind in self.kept
        )


class Log:
    def __init__(self) -> None:
        self._problems, self._warnings = _Messages(), _Messages()
        self._taken: dict[tuple[Step, str, str, str], list[Place]] = {}

    @property
    def as_read(self) -> tuple[Taken, ...]:
        lines = []
        for said, noted in self._taken.items():
            places = sorted(set(noted))
            cells = list_places(places[:_MOST_PLACES], most=3)
            more = len(places) > _MOST_PLACES and not cells.endswith("more")
            lines.append(Taken(*said, len(places), places[0], cells + " and more" * more))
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

    def refuse(self, place: Place | None, cause: str, remedy: str) -> None:
        self._problems.add(place, cause, remedy, kind=cause)

    def warn(self, place: Place | None, cause: str, remedy: str) -> None:
        self._warnings.add(place, cause, remedy, kind=remedy)

    def warn_of_all(self, other: "Log") -> None:
        """Takes over another log's messages, its problems as warnings."""
        for message in (*other.problems, *other.warnings):
            self._warnings.keep(message, kind=message.remedy)

    def give_up(self, place: Place | None, cause: str, remedy: str) -> NoReturn:
        """For a problem past which reading cannot go on."""
        self.refuse(place, cause, remedy)
        raise InputError(self.problems)

    def raise_problems(self) -> None:
        if self._problems.kept:
            raise InputError(self.problems)
