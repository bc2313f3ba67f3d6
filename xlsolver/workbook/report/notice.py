"""The notice that a result sheet shows once it is out of date."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlsolver.optimize.solution import Solution
from xlsolver.workbook.layout import Block, Box, Content, Formula, Sheet, Style
from xlsolver.workbook.ownership import PRIVATE
from xlsolver.workbook.questions import Questionnaire
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import questions, styles
from xlsolver.workbook.report.checksums import strips
from xlsolver.workbook.report.page import NOTICE_ROW
from xlsolver.workbook.report.spellings import add_spellings

_FIRST_CHECK = 7
_LONGEST_TEXT = 250
"""FIND looks for at most 255 characters."""


class Watch(NamedTuple):
    """The results of one action, and the hidden sheet that compares the inputs with what they were."""

    subject: str
    action: str

    @property
    def key(self) -> str:
        return f"{self.subject.capitalize()} check"

    @property
    def earlier(self) -> str:
        return f"This sheet belongs to an earlier {self.subject}."

    def name(self, part: str) -> str:
        return f"{PRIVATE}{self.subject}_{part}"

    def over(self, sheets: Sequence[Sheet], inputs: Inputs, solution: Solution | None = None) -> list[Sheet]:
        """These sheets with their notices, and the hidden one."""
        orders = solution.plan.orders.tobytes() if solution and solution.plan else b""
        stamp = "run " + hashlib.sha256(inputs.fingerprint.encode() + orders).hexdigest()[:12]
        unknown = f"This {self.subject} may be out of date. Run {self.action} again."
        current = f'IF({self.name("stamp")}="{stamp}",{self.name("notice")},"{self.earlier}")'
        notice = Formula(f'=IFERROR({current},"{unknown}")', "")
        for sheet in sheets:
            sheet.blocks.append(Block(NOTICE_ROW, 1, [[notice]], [styles.ALARM]))
        hidden = self._hidden_sheet(inputs, stamp)
        if self == PLAN:
            add_spellings(hidden, inputs.task.problem)
        return [*sheets, hidden]

    def ended(self) -> Sheet:
        """In place of the hidden sheet, it makes every result sheet say that it is an earlier one."""
        return self._sheet_with("ended", "ended", [])

    def _hidden_sheet(self, inputs: Inputs, stamp: str) -> Sheet:
        checks: list[list[Content]] = []
        for table, grid in inputs.grids.items():
            for strip in strips(inputs.ranges[table].with_margin, grid):
                unchanged = strip.unchanged(f"$C${_FIRST_CHECK + len(checks)}")
                checks.append([table, Formula(f"=IFERROR(IF({unchanged},0,1),1)", 0), strip.texts])
        checks += _answer_checks(inputs.questionnaire, _FIRST_CHECK + len(checks))
        return self._sheet_with(inputs.fingerprint, stamp, checks)

    def _sheet_with(self, fingerprint: str, stamp: str, checks: list[list[Content]]) -> Sheet:
        body = Block(_FIRST_CHECK, 1, checks or [[None] * 3], [Style()] * 3)
        first_changed = f"INDEX({body.box.column(0).address},MATCH(1,{body.box.column(1).address},0))"
        changed = f'"The inputs have changed since this {self.subject} was made: see "&{first_changed}'
        facts: dict[str, Content] = {
            "fingerprint": fingerprint,
            "stamp": stamp,
            "notice": Formula(f'=IFERROR({changed}&". Run {self.action} again.","")', ""),
        }
        head: list[list[Content]] = [
            [
                f"xlsolver uses this sheet to tell whether the inputs have changed since the {self.subject}.",
                None,
            ],
            *([part, content] for part, content in facts.items()),
            [None, None],
            ["Table", "Changed"],
        ]
        names = {self.name(part): Box(row, 2, row, 2) for row, part in enumerate(facts, 2)}
        return Sheet(self.key, [Block(1, 1, head, [Style()] * 2), body], {1: 20}, names=names, hidden=True)


def _answer_checks(questionnaire: Questionnaire, top: int) -> Iterator[list[Content]]:
    """An answer is found by its id, since the sheet is sorted anew. To confirm a guess changes nothing."""
    for row, question in enumerate((*questionnaire.open, *questionnaire.answered), top):
        same = [questionnaire.answers.get(question.id, "")]
        if row - top < len(questionnaire.open) or same[0] == question.assumed:
            same += ["", question.assumed or ""]
        answer = f'INDEX({questions.ANSWERS},MATCH("{question.id}",{questions.IDS},0))&""'
        changed = Formula(f'=IFERROR(0*FIND("|"&LEFT({answer},{_LONGEST_TEXT})&"|",$C${row}),1)', 0)
        yield [questions.KEY, changed, "|".join(["", *(text[:_LONGEST_TEXT] for text in same), ""])]


PLAN = Watch("plan", "Solve")
COMPARISON = Watch("comparison", "What if")
FORECAST = Watch("forecast", "Forecast")
AWARD = Watch("award", "Award")
