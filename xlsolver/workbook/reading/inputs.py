"""What was read from a workbook, and where it stood."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.problem.task import Task
from xlsolver.problem.terms import Fact
from xlsolver.problem.wording import Remark
from xlsolver.workbook.cells import Area, Grid, Place, list_places
from xlsolver.workbook.errors import Message
from xlsolver.workbook.paperwork import NO_PAPERWORK, Paperwork
from xlsolver.workbook.questions import Question, Questionnaire
from xlsolver.workbook.reading.log import Taken
from xlsolver.workbook.reading.tables.horizon import Horizon
from xlsolver.workbook.reading.task.actual_demand import Actual
from xlsolver.workbook.reading.terms.carried import Carried
from xlsolver.workbook.record import Record


class Cycle(NamedTuple):
    """Where the workbook stands among its periods, and what earlier ones have left."""

    horizon: Horizon
    carried: Carried
    actual_demands: tuple[Actual, ...]


class Site(NamedTuple):
    """The one that is planned. Its name is empty where all are pooled."""

    name: str = ""
    address: str = ""


POOLED = Site()


@dataclass(frozen=True)
class Inputs:
    task: Task
    warnings: tuple[Message, ...]
    fingerprint: str
    """A hash of the tables' content: the same for a file and for that file open in Excel.

    After a dash follows that of any answers which overturn what was assumed.
    """
    ranges: Mapping[str, Area]
    """By table name: the cells that were read, header included."""
    grids: Mapping[str, Grid]
    """By table name: the values in its range and margin, just as the workbook holds them."""
    places_of: Callable[[Fact], Iterable[Place]]
    tables: tuple[str, ...] = ()
    """The names of those that hold values."""
    as_read: tuple[Taken, ...] = ()
    """Each column and what it was taken for, each conversion, and what was left out."""
    last_plan: Record | None = None
    """The plan that the workbook was rolled from."""
    cycle: Cycle = field(kw_only=True)
    site: Site = field(default=POOLED, kw_only=True)
    paperwork: Paperwork = field(default=NO_PAPERWORK, kw_only=True)
    questionnaire: Questionnaire = field(default_factory=Questionnaire, kw_only=True)

    @property
    def questions(self) -> tuple[Question, ...]:
        """The open ones, the biggest first."""
        return self.questionnaire.open

    @property
    def answered(self) -> dict[str, Question]:
        """Those that arose and that the buyer has settled, by id."""
        return {question.id: question for question in self.questionnaire.answered}

    def cells_of(self, fact: Fact) -> str:
        """Such as "Capacity!D7:D9". Empty where the fact rests on a default."""
        return list_places(self.places_of(fact))

    def describe(self, remark: Remark) -> str:
        """The remark's sentence with the cells that it speaks of."""
        cells = list_places(place for fact in remark.facts for place in self.places_of(fact))
        return f"{remark.text.removesuffix('.')} ({cells})." if cells else remark.text
