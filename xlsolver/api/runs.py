"""One action from start to end, within one time limit: read, study, report, write."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from xlsolver.analysis.findings import Findings
from xlsolver.api.actions import Action, has_plan, perform
from xlsolver.api.interrupts import ctrl_c_sets
from xlsolver.optimize.search import compiled
from xlsolver.optimize.solution import Control, Progress
from xlsolver.problem.terms import Problem
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import Questionnaire, open_in_words
from xlsolver.workbook.reading import Inputs, read_file, read_frames
from xlsolver.workbook.report import report
from xlsolver.workbook.report.demand import forecast_layout
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.report.status import status_sentence
from xlsolver.workbook.writing import Destination, open_destination

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | Mapping[str, DataFrame]"

_FINISHING_SECONDS_PER_OFFER, _FINISHING_SECONDS_PER_NEED = 5e-6, 8e-5
"""After the search: the last pricing, the notes and the caller's tables. A need is a product in a period."""
_WRITING_SECONDS, _WRITING_SECONDS_PER_OFFER, _WRITING_SECONDS_PER_NEED = 0.3, 1e-5, 1.2e-4
_LEAST_SOLVING_SECONDS = 1.0


@dataclass(frozen=True)
class Run:
    inputs: Inputs
    findings: Findings
    warnings: tuple[str, ...]
    saved_to: Path | None
    seconds: float

    @property
    def notes(self) -> tuple[str, ...]:
        """Of a comparison: what each method saves, and why a variation has no plan."""
        found, describe = self.findings, self.inputs.describe
        if not found.is_comparison:
            return (*found.warnings, *found.verdicts, *map(describe, found.notes))
        reasons = [
            f"{one.name}: {reason}"
            for one in found.what_ifs
            if one.solution.plan is None
            for reason in [*map(describe, one.solution.reasons)] or [status_sentence(one.solution)]
        ]
        return (*found.verdicts, *reasons)


def read(source: Source, settings: Mapping[str, Any]) -> Inputs:
    """`settings` win over the Settings table, except those that are None."""
    return read_frames(source, settings) if isinstance(source, Mapping) else read_file(source, settings)


def run(
    action: Action,
    source: Source,
    output: str | PathLike[str] | None,
    settings: Mapping[str, Any],
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    executor: Executor | None = None,
    started: float | None = None,
    foretell: Callable[[str], None] = lambda warning: None,
    strict: bool = False,
) -> Run:
    """`foretell` hears, before the solve, that the results will have to be saved elsewhere."""
    started, stop, watch = started or time.monotonic(), stop or Event(), progress or (lambda _: None)
    watch(Progress("Reading"))
    destination = _destination(source, output)
    inputs = _read_or_ask(source, settings, destination, strict)
    if destination and destination.warning:
        foretell(destination.warning)
    warnings, saved_to = [str(warning) for warning in inputs.warnings], None
    deadline = solving_deadline(inputs.task.problem, started, writes=destination is not None)
    with ctrl_c_sets(stop):
        findings = perform(action, inputs, Control(deadline, stop, watch, executor))
        warnings += filter(None, [solver_warning(inputs.task.problem)])
        # Without a plan the file keeps its last results.
        if destination and has_plan(findings):
            watch(Progress("Writing", findings.solution.cost, findings.solution.bound))
            saved_to, warning = destination.save(report(inputs, findings))
            warnings += filter(None, [warning])
    return Run(inputs, findings, tuple(warnings), saved_to, time.monotonic() - started)


class ForecastRun(NamedTuple):
    inputs: Inputs
    warnings: tuple[str, ...]
    saved_to: Path | None


def run_forecast(source: Source, output: str | PathLike[str] | None, site: str | None) -> ForecastRun:
    """Reads, and writes the sheets that need no plan."""
    destination = _destination(source, output)
    inputs = _read_or_ask(source, {"site": site}, destination, strict=False)
    layout = forecast_layout(inputs) if destination else Layout([])
    saved_to, warning = destination.save(layout) if destination and layout.sheets else (None, "")
    return ForecastRun(inputs, (*map(str, inputs.warnings), *filter(None, [warning])), saved_to)


def _read_or_ask(
    source: Source, settings: Mapping[str, Any], destination: Destination | None, strict: bool
) -> Inputs:
    """A refusal for want of an answer leaves the sheet Questions in the workbook, to be answered there."""
    try:
        inputs = read(source, settings)
        if strict:
            refuse_open_questions(inputs.questionnaire)
    except InputError as error:
        is_own = destination and not destination.is_copy and not destination.warning
        if destination and is_own and error.wants_an_answer and error.questionnaire:
            destination.save(with_questions(Layout([]), error.questionnaire))
        raise
    return inputs


def refuse_open_questions(questionnaire: Questionnaire) -> None:
    if questionnaire.open:
        cause = f"{open_in_words(questionnaire.open)}, and --strict allows none."
        raise InputError([Message(cause, rank="question")], questionnaire.open, questionnaire)


def _destination(source: Source, output: str | PathLike[str] | None) -> Destination | None:
    if output is None:
        return None
    if isinstance(source, Mapping):
        raise InputError([Message("Result sheets need a workbook to go into.", "Leave out output.")])
    return open_destination(Path(source), Path(output))


def solver_warning(problem: Problem) -> str:
    """After a solve: that the search could not run, and how to mend that."""
    return compiled.failure() if problem.settings.solver == "auto" else ""


def solving_deadline(problem: Problem, started: float, writes: bool) -> float:
    """A limit that reading has used up still leaves a moment to find a plan."""
    limit, needs = problem.settings.time_limit, len(problem.periods) * len(problem.products)
    offers = len(problem.offers)
    reserve = _FINISHING_SECONDS_PER_OFFER * offers + _FINISHING_SECONDS_PER_NEED * needs
    if writes:
        reserve += _WRITING_SECONDS + _WRITING_SECONDS_PER_OFFER * offers + _WRITING_SECONDS_PER_NEED * needs
    return max(started + limit - reserve, time.monotonic() + min(limit, _LEAST_SOLVING_SECONDS))
