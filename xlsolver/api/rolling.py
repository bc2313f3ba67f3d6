"""The workbook for the next period."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from xlsolver.api.creating import check_file_name
from xlsolver.workbook.cycle import naming
from xlsolver.workbook.cycle.rolling import next_period
from xlsolver.workbook.writing import write_file


@dataclass(frozen=True, kw_only=True)
class Rolled:
    saved_to: Path
    periods: tuple[str, ...]
    """The names of those that the new workbook plans."""
    to_do: tuple[str, ...]
    """What to fill in or look at before solving it."""


def roll(
    source: str | PathLike[str], *, output: str | PathLike[str] | None = None, keep_end: bool = False
) -> Rolled:
    """Make a workbook that starts one period later than a solved one, which stays as it is.

    The first period's orders count as placed. A new last period is added, unless `keep_end` is set.
    `output` is by default beside `source`, and named after its first period. No file is ever replaced.
    """
    path = Path(source)
    return write_rolled(path, lambda first: Path(output or naming.rolled_workbook(path, first)), keep_end)


def write_rolled(source: Path, path_for: Callable[[str], Path], keep_end: bool) -> Rolled:
    """`path_for` hears the name of the new first period."""
    content, periods, to_do = next_period(source, keep_end)
    path = path_for(periods[0])
    check_file_name(path, source.suffix.lower())
    write_file(path, content, like=source)
    return Rolled(saved_to=path, periods=periods, to_do=tuple(map(str, to_do)))


def rolled_in_words(rolled: Rolled) -> str:
    first, last = naming.when(rolled.periods[0]), naming.when(rolled.periods[-1])
    return f"Made {rolled.saved_to}, which plans {first}{'' if first == last else f' to {last}'}."
