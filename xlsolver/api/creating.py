"""What a new file holds, and whether its name will do."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.template import Example, Size, starter, template


def chosen_template(example: Example | None, size: Mapping[str, Any], is_starter: bool = False) -> bytes:
    """`size` has the fields of `Size`, with None for those not asked for."""
    asked = {field: value for field, value in size.items() if value is not None}
    if example not in (None, *get_args(Example)):
        raise InputError([Message(f'There is no example "{example}".', 'Ask for "paper" or "business".')])
    if example and asked:
        raise InputError([Message("An example has a size of its own.", f"Leave out {', '.join(asked)}.")])
    if is_starter and (example or asked):
        raise InputError([Message("The starter has no size and no example.", "Ask for it alone.")])
    return starter() if is_starter else template(example, Size(**asked))


def check_file_name(path: Path, *suffixes: str) -> None:
    """For a file that is about to be written. Its suffix keeps a slip from replacing the workbook."""
    if path.suffix.lower() not in suffixes:
        raise InputError([Message(f"The name {path} must end in {' or '.join(suffixes)}.")])
    if not path.parent.is_dir():
        raise InputError([Message(f"{path} cannot be saved.", "Choose a folder that exists.")])
