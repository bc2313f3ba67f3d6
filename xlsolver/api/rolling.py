"""The workbook for the next period."""

import stat
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from xlsolver.api.creating import check_file_name, save_new
from xlsolver.workbook.cycle import naming
from xlsolver.workbook.cycle.rolling import next_period
from xlsolver.workbook.writing.swapping import pass_on_origin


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
    rolled = write_rolled(path, lambda first: Path(output or naming.rolled_workbook(path, first)), keep_end)
    # A copy is as private, and as little trusted, as its original.
    with suppress(OSError):
        rolled.saved_to.chmod(stat.S_IMODE(path.stat().st_mode) | stat.S_IWUSR)
    pass_on_origin(path, rolled.saved_to)
    return rolled


def write_rolled(source: Path, path_for: Callable[[str], Path], keep_end: bool) -> Rolled:
    """`path_for` hears the name of the new first period."""
    content, periods, to_do = next_period(source, keep_end)
    path = path_for(periods[0])
    check_file_name(path, source.suffix.lower())
    save_new(path, content)
    pass_on_origin(source, path)
    return Rolled(saved_to=path, periods=periods, to_do=tuple(map(str, to_do)))


def rolled_in_words(rolled: Rolled) -> str:
    first, last = naming.when(rolled.periods[0]), naming.when(rolled.periods[-1])
    return f"Made {rolled.saved_to}, which plans {first}{'' if first == last else f' to {last}'}."
