"""Results as JSON, for other programs."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.questions import Question


def as_json(answer: object, **more: object) -> str:
    """In ASCII, so that any console or pipe can carry it. `more` are further keys."""
    plain = _plain(answer)
    if isinstance(plain, dict):
        plain |= {key: _plain(value) for key, value in more.items()}
    return json.dumps(plain, allow_nan=False)


def failure_as_json(reason: str, seconds: float) -> str:
    """Where a solver died: the keys that every caller reads."""
    figures = dict.fromkeys(("cost", "bound", "gap"))
    tables = dict.fromkeys(("orders", "trucks", "stock", "alternative", "shortfalls"), ())
    return as_json(
        {"status": "no plan found", **figures, "seconds": seconds, "costs": {}, **tables, "reasons": [reason]}
    )


def refusal_as_json(error: InputError) -> str:
    return as_json({"status": "refused", "cost": None, **ranked(error.problems, error.questions)})


def ranked(messages: Iterable[Message], questions: Sequence[Question]) -> dict[str, object]:
    """The keys that say what must be mended, what is asked, and what is only told."""
    listed = [
        {"rank": one.rank, "where": one.where, "cause": one.cause, "remedy": one.remedy} for one in messages
    ]
    return {"questions": questions, "messages": listed}


def _is_plain(column: pd.Series) -> bool:
    return column.dtype.kind in "bif" and bool(np.isfinite(column).all())


def _plain(value: object) -> object:
    if isinstance(value, pd.DataFrame):
        # Column by column, so that the many plain numbers of a large table need no look each.
        columns = [
            column.tolist() if _is_plain(column) else _plain(column.tolist()) for _, column in value.items()
        ]
        names = list(value.columns)
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
