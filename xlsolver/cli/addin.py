"""The commands for the Excel add-in. Each imports the Excel layer itself, which other commands never load."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.terminal import say, warn


def install(
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Only build the add-in, as this .xlam file.")
    ] = None,
    server: Annotated[
        bool | None,
        typer.Option(help="Let formulas solve, on Windows.  [default: unless Defender's rules bar it]"),
    ] = None,
) -> None:
    """Add the xlsolver tab and worksheet functions to Excel."""
    from xlsolver.api.creating import check_file_name
    from xlsolver.excel import building, installing, windows
    from xlsolver.optimize.search import compiled

    has_server = not windows.bars_win32_calls() if server is None else server
    if server is None and not has_server:
        say(
            "Defender bars macros' calls into Windows here, so the functions will give the last Solve's plan."
        )
    if output:
        check_file_name(output, ".xlam")
        building.build_addin(output, server=has_server)
        say(f"Built {output}")
        return
    with _explained():
        say(f"Installed {installing.install(has_server)}")
    say("Preparing the search, so that the first Solve need not. This may take a minute.")
    if not compiled.warm_up():
        warn([compiled.failure()])
    say('Restart Excel. "xlsolver doctor" checks that it works.')
    if warning := installing.out_of_reach():
        say(warning)


def uninstall() -> None:
    """Remove the add-in from Excel."""
    from xlsolver.excel import installing

    with _explained():
        say(*[f"Removed {path}" for path in installing.uninstall()] or ["The add-in is not installed."])


def doctor(
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where its report goes. By default, your home folder."),
    ] = None,
) -> None:
    """Check the installation, try it in Excel, and say how to mend it."""
    from xlsolver.excel.doctor import examine, write_report

    findings = []
    for finding in examine():
        say(*finding.lines())
        findings.append(finding)
    report = report or Path.home() / "xlsolver-report.txt"
    try:
        write_report(findings, report)
        say(f"To report a problem, attach {report}. It holds none of your data.")
    except OSError as error:
        say(f"The report could not be saved. {error}")
    raise typer.Exit(int(any(finding.state == "problem" for finding in findings)))


@contextmanager
def _explained() -> Iterator[None]:
    from xlsolver.excel.installing import InstallError

    try:
        yield
    except InstallError as error:
        say(str(error))
        raise typer.Exit(1) from None
