"""What the buyer asks of an import, and what a button may have to ask back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


@dataclass(frozen=True)
class Request:
    files: Sequence[Path]
    table: str | None = None
    """If None, each file or its sheet is named after its table."""
    sheet: str | None = None
    suppliers: Sequence[str] = ()
    """For the files that name none, in their order."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """What to read each of these headers as."""
    has_header: bool = True
    """Even so, a file that plainly starts with data is taken to have none."""
    encoding: str | None = None
    decimal: str | None = None
    """The decimal mark of text files, where their numbers leave it open."""
    replace: bool = False
    add: bool = False
    round: int | None = None
    """The round of bidding that the files' prices belong to."""


class Prompt(NamedTuple):
    prompt: str
    choices: Sequence[str]
    """Empty where any text will do."""
    default: str


Ask = Callable[[Prompt], str]
"""Without one, an import is refused with the option that would answer it."""
