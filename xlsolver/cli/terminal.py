"""Messages and progress on standard error. Text is printed as it is, never read as markup."""

import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlsolver.optimize.solution import Progress


def say(*lines: str) -> None:
    for line in lines:
        print(_printable(line), file=sys.stderr, flush=True)


def warn(warnings: Iterable[object]) -> None:
    if lines := [f"Warning: {warning}" for warning in warnings]:
        say("For information:", *lines)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def progress_line() -> Iterator[Callable[["Progress"], None]]:
    """One line that follows the run, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from xlsolver.optimize.solution import Progress

    started, latest = time.monotonic(), Progress("Starting")

    def watch(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    def line() -> Text:
        return Text(_printable(_state(latest, time.monotonic() - started)), no_wrap=True, overflow="crop")

    with Live(console=Console(stderr=True), get_renderable=line, transient=True, redirect_stdout=False):
        yield watch


def _state(progress: "Progress", seconds: float) -> str:
    from xlsolver.problem.wording import cents
    from xlsolver.workbook.report.status import gap_in_words

    parts = [f"{seconds:4.0f} s", progress.stage]
    if progress.cost is not None:
        parts.append(f"best {cents(progress.cost)}")
        if progress.gap is not None:
            parts.append(f"gap {gap_in_words(progress.gap)}")
        parts.append("Ctrl-C stops and keeps it")
    return " | ".join(parts)


def _printable(text: str) -> str:
    """A name from a cell must not move the cursor or clear the screen."""
    return "".join(
        " " if letter != "\n" and unicodedata.category(letter) == "Cc" else letter for letter in text
    )
