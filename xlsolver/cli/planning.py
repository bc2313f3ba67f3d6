"""The commands that solve: solve, price, replay, what-if and award. They take the same options."""

import time
from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.asking import question_lines
from xlsolver.cli.options import Method, Site, Strict, Workbook
from xlsolver.cli.terminal import progress_line, say, warn

NO_PLAN = 1


def _fraction(text: str) -> float:
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def plan(
    context: typer.Context,
    file: Workbook,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write into this copy, and leave FILE as it is.")
    ] = None,
    method: Method = None,
    solver: Annotated[str | None, typer.Option(metavar="S", help="auto, cbc or highs.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For the whole run.")] = None,
    gap: Annotated[
        float | None,
        typer.Option(
            metavar="G", parser=_fraction, help="Stop once no plan can be cheaper by this fraction."
        ),
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="For the random draws.")] = None,
    use_whole_time: Annotated[
        bool | None, typer.Option(help="Search until the time limit, even when nothing improves.")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Ignore the plan that the workbook holds.")] = False,
    site: Site = None,
    strict: Strict = False,
    shortfalls: Annotated[
        str | None, typer.Option(metavar="S", help="refuse, or plan despite demand or stock that is missed.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the orders as CSV.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the result on standard output.")] = False,
) -> None:
    from xlsolver.api.actions import Action, has_plan
    from xlsolver.api.runs import run
    from xlsolver.cli import summary
    from xlsolver.optimize.solution import SolverError

    if json or csv:
        # These need pandas. They load before the solve, so that the time limit covers it.
        from xlsolver.api.answers import comparison_of, result_of
        from xlsolver.api.awarding import award_of
        from xlsolver.api.creating import check_file_name
        from xlsolver.api.csv_files import as_csv
        from xlsolver.cli import exports
        from xlsolver.workbook.writing import ensure_writable, write_file

    started, action = context.obj, Action(context.info_name or "")
    if csv:
        check_file_name(csv, ".csv")
        ensure_writable(csv)
    settings = {"method": method, "solver": solver, "time_limit": time_limit, "gap": gap, "seed": seed}
    settings |= {"use_whole_time": use_whole_time, "shortfalls": shortfalls}
    settings |= {"site": site, "fresh": fresh}
    try:
        with progress_line() as watch:
            done = run(
                action, file, output or file, settings, watch, started=started, foretell=say, strict=strict
            )
    except SolverError as error:
        say(f"{error} Nothing was written.")
        if json:
            print(exports.failure_as_json(str(error), time.monotonic() - started), flush=True)
        raise typer.Exit(NO_PLAN) from None
    warn(done.warnings)
    say(*question_lines(done.inputs.questions, file))
    say(*summary.lines(done))
    if json or csv:
        of_plan = award_of if action is Action.AWARD else result_of
        answer = comparison_of(done) if action is Action.WHAT_IF else of_plan(done)
    if json:
        print(
            exports.as_json(answer, **exports.ranked(done.inputs.warnings, done.inputs.questions)), flush=True
        )
    if not has_plan(done.findings):
        raise typer.Exit(NO_PLAN)
    if csv:
        write_file(csv, as_csv(answer.orders), replace=True)
