"""What is wrong with the inputs, or only looks odd, in words for the buyer."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from xlsolver.workbook.cells import sheet_prefix
from xlsolver.workbook.questions import Question, Questionnaire

_MOST_SHOWN = 100

Rank = Literal["must mend", "question", "for information"]


@dataclass(frozen=True)
class Message:
    """`sheet` and `cell` are empty where the message is about the whole file or a missing table."""

    cause: str
    remedy: str = ""
    sheet: str = ""
    cell: str = ""
    rank: Rank = field(default="must mend", compare=False)

    @property
    def where(self) -> str:
        return sheet_prefix(self.sheet) + self.cell if self.cell else self.sheet

    def __str__(self) -> str:
        return (f"{self.where}: " if self.where else "") + f"{self.cause} {self.remedy}".rstrip()


class InputError(ValueError):
    """The inputs cannot be read. `problems` holds every problem that was found.

    `questions` holds those that were open, of which an answer may mend a problem.
    """

    def __init__(
        self,
        problems: Iterable[Message],
        questions: Iterable[Question] = (),
        questionnaire: Questionnaire | None = None,
    ) -> None:
        self.problems, self.questions = tuple(problems), tuple(questions)
        self.questionnaire = questionnaire
        """With the answers too. None where the tables were not reached."""
        super().__init__(self.problems)

    @property
    def wants_an_answer(self) -> bool:
        # With nothing to choose from, the cell is better mended.
        barring = any(question.assumed is None and len(question.options) > 1 for question in self.questions)
        return barring or any(problem.rank == "question" for problem in self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if hidden := len(self.problems) - len(lines):
            lines.append(f"... and {hidden:,} more.")
        return "\n".join(lines)
