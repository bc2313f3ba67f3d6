"""What each button does: read the open workbook, work with Excel left free, and leave results to be drawn."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from xlsolver.api.actions import Action, perform
from xlsolver.api.runs import solver_warning, solving_deadline
from xlsolver.excel import asking, cycling, matching
from xlsolver.excel.click import CancelledError, Click
from xlsolver.excel.host import ExcelError
from xlsolver.excel.mailbox import Mailbox, State
from xlsolver.excel.user_content import holds_users_work
from xlsolver.optimize.shortfalls import OFFER
from xlsolver.optimize.solution import Control, Progress, SolverError
from xlsolver.problem.costs import money_total
from xlsolver.problem.wording import money, percent
from xlsolver.workbook import report
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.importing import BEFORE_IMPORT, Prompt, Request, import_layout
from xlsolver.workbook.questions import open_in_words
from xlsolver.workbook.reading import read_cells
from xlsolver.workbook.reading.finding.answers import stored_answers
from xlsolver.workbook.report import own_plan, scenarios
from xlsolver.workbook.report.demand import demand_in_words, forecast_layout
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.report.status import status_sentence
from xlsolver.workbook.template import starter, template
from xlsolver.workbook.template.adding import absent_tables, table_layout
from xlsolver.workbook.writing import SaveError, keep_copy

_LINES_IN_A_MESSAGE, _LONGEST_REASON = 3, 800
_RESULTS_KEPT = "Any earlier results are as they were."


class _NoPlanError(InputError):
    """The inputs are sound, and no plan was found for them."""


def _new(make: Callable[[], bytes], click: Click) -> str:
    click.open_new(make())
    return "Fill in the tables, then click Solve."


def _import(click: Click) -> str:
    def ask(question: Prompt) -> str:
        prompt, choices, default = question
        return click.choose(prompt, choices, default) if choices else click.ask(prompt, default)

    # A macro that names the files is asked nothing.
    named = [*map(Path, click.argument.splitlines())]
    request = Request(named or click.pick_files("Import"), replace=bool(named))
    with click.reading() as cells:
        is_spared = partial(holds_users_work, cells)
        layout, tables, warnings, needs_copy = import_layout(
            request, cells, None if named else ask, is_spared
        )
    if needs_copy:
        with click.copy() as copy:
            kept = keep_copy(click.home, copy.read_bytes(), BEFORE_IMPORT)
        warnings += (Message(f"What the workbook held before is kept as {kept}"),)
    listed = report.problems(warnings, "Warnings about the import")
    sheets, retired = [*listed.sheets, *layout.sheets], [*listed.retired, *layout.retired]
    click.draw(replace(layout, sheets=sheets, retired=retired))
    return f"Imported {', '.join(tables)}."


def _add_table(click: Click) -> str:
    with click.reading() as cells:
        if not (absent := absent_tables(cells)):
            return "The workbook already has every table."
        layout = table_layout([name := click.choose("Which table do you need?", absent)], cells)
    click.draw(layout)
    return f"Added {name}."


def _check(click: Click) -> str:
    with click.reading() as cells:
        inputs = read_cells(cells)
    click.draw(report.checked(inputs))
    caution = ", but some inputs look odd: see the warnings" if inputs.warnings else ""
    asked = f" {open_in_words(inputs.questions)}: see the sheet Questions." if inputs.questions else ""
    return f"No problems found{caution}.{asked}"


def _forecast(click: Click) -> str:
    with click.reading() as cells:
        inputs, answers = read_cells(cells), stored_answers(cells)
    click.draw(partial(asking.sparing_new_answers, forecast_layout(inputs), answers))
    return demand_in_words(inputs.task)


def _solve(action: Action, click: Click, front: str = "", **settings: str) -> str:
    """`front` is the key of the sheet to show, if not the first."""
    with click.reading() as cells:
        started = time.monotonic()
        inputs = read_cells(cells, settings)
        answers = stored_answers(cells)
        cells.check_writable()
    deadline = solving_deadline(inputs.task.problem, started, writes=True)
    findings = perform(action, inputs, Control(deadline, click.mailbox.stop, partial(_show, click)))
    solution = findings.solution
    status = status_sentence(solution, inputs.questions)
    if findings.is_comparison:
        message = "The variations stand side by side."
    elif findings.tender and solution.price:
        message = f"Total cost {money(money_total(solution.price.costs))}. {status}"
    elif solution.cost is not None:
        message = f"Expected total cost {money(solution.cost)}. {status}"
    elif OFFER in solution.reasons and _wants_a_short_plan(
        click, [*map(inputs.describe, solution.reasons[:-1])]
    ):
        return _solve(action, click, front, **settings, shortfalls="plan")
    else:
        reasons = map(Message, [status, *map(inputs.describe, solution.reasons)])
        with click.reading() as cells:
            is_current = stored_answers(cells) == answers
        raise _NoPlanError(reasons, inputs.questions, inputs.questionnaire if is_current else None)
    if warning := solver_warning(inputs.task.problem):
        click.tell(warning)  # The status bar would cut it short.
    click.draw(partial(asking.sparing_new_answers, report.report(inputs, findings), answers), front)
    return message


def _wants_a_short_plan(click: Click, reasons: Sequence[str]) -> bool:
    reason = "\n".join(reasons[:_LINES_IN_A_MESSAGE])[:_LONGEST_REASON]
    with suppress(CancelledError):
        return click.agrees(
            f"{reason}\n\nMake a plan all the same, with a list of what is short and what would help?"
        )
    return False


ACTIONS: dict[str, Callable[[Click], str]] = {
    "new starter": partial(_new, starter),
    "new blank": partial(_new, partial(template, None)),
    "new business": partial(_new, partial(template, "business")),
    "new paper": partial(_new, partial(template, "paper")),
    "import": _import,
    "add table": _add_table,
    "match": matching.match,
    "forecast": _forecast,
    "check": _check,
    "accept": asking.accept,
    "solve": partial(_solve, Action.SOLVE),
    "afresh": partial(_solve, Action.SOLVE, fresh="yes"),
    "recourse": partial(_solve, Action.SOLVE, method="recourse"),
    "adaptive": partial(_solve, Action.SOLVE, method="adaptive"),
    "price": partial(_solve, Action.PRICE, front=own_plan.KEY),
    "replay": partial(_solve, Action.REPLAY, front=scenarios.KEY),
    "what-if": partial(_solve, Action.WHAT_IF),
    "award": partial(_solve, Action.AWARD),
    "next round": cycling.next_round,
    "orders": cycling.purchase_orders,
    "sites": cycling.every_site,
    "roll": cycling.next_period,
}
"""By a button's tag; each gives its closing message. Workbooks hold the tags, so they keep their meaning."""


def answer(mailbox: Mailbox) -> tuple[State, str]:
    request, _, argument = mailbox.request.partition("\n")
    if request not in ACTIONS:
        return "failed", "This button needs a newer xlsolver than the one installed."
    click = Click(mailbox, argument)
    try:
        return "done", ACTIONS[request](click)
    except CancelledError:
        return "done", "Cancelled."
    except InputError as error:
        title = "Why there is no plan" if isinstance(error, _NoPlanError) else "Problems in the inputs"
        return "failed", _refusal(click, title, error)
    except (SolverError, ExcelError, SaveError, PermissionError) as error:
        return "failed", f"{error}\n\n{_RESULTS_KEPT}"


def _refusal(click: Click, title: str, refusal: InputError) -> str:
    """The first messages go in the box, so that they are seen even where no sheet can be added."""
    messages = refusal.problems
    only_asks = bool(refusal.questionnaire) and all(message.rank == "question" for message in messages)
    try:
        listed = report.problems(() if only_asks else messages, title)
        click.draw(with_questions(listed, refusal.questionnaire, position=1))
        ending = f"The {'Questions' if only_asks else 'Problems'} sheet has the whole list. {_RESULTS_KEPT}"
    except ExcelError as error:
        ending = str(error)
    return "\n\n".join([*map(str, messages[:_LINES_IN_A_MESSAGE]), ending])


def _show(click: Click, progress: Progress) -> None:
    parts = [progress.stage]
    if progress.cost is not None:
        parts.append(f"best cost {money(progress.cost)}")
    if progress.gap is not None:
        parts.append(f"gap {percent(progress.gap)}")
    click.mailbox.show(" | ".join(parts))
