"""The public function that matches suppliers' lines to the buyer's products."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from xlsolver.api.runs import Source
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.matching import Proposals, confirmed, matches_layout, propose
from xlsolver.workbook.reading.assembly import collector_paused
from xlsolver.workbook.reading.sources.frames import frame_cells
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.writing import SaveError, ensure_writable, open_destination

_COLUMNS = (
    *("supplier", "article", "wording", "product", "others", "contents", "sure"),
    *("confirmed", "new", "unit", "pack", "price_each", "others_price", "verdict"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Matching:
    matches: pd.DataFrame = field(repr=False)
    """One row for each line of Prices."""
    unmatched: tuple[str, ...] = field(repr=False)
    """The products that no confirmed line offers."""
    summary: str
    warnings: tuple[str, ...] = field(repr=False)
    saved_to: Path | None


@collector_paused()
def match(
    source: Source, *, accept: bool = False, confirm: Mapping[str, str | bool] | None = None
) -> Matching:
    """Suggest which of your products each line of Prices is, and keep that on the workbook's sheet Matches.

    `accept` confirms the sure ones. `confirm` decides single lines, by article or wording or as
    "Supplier:Article": with a product, True for the suggested one, or False for none.
    With DataFrames nothing is written. Raises `InputError`, with nothing written.
    """
    if isinstance(source, Mapping):
        return _matching(confirmed(propose(frame_cells(source)), accept, confirm or {}), None)
    destination = open_destination(path := Path(source))
    try:
        ensure_writable(path)
    except SaveError as error:
        raise InputError([Message(str(error), "If it is open, click Match there.")]) from None
    with open_workbook(path) as cells:
        proposals = confirmed(propose(cells), accept, confirm or {})
        layout = matches_layout(proposals, cells)
    return _matching(proposals, *destination.save(layout))


def _matching(proposals: Proposals, saved_to: Path | None, warning: str = "") -> Matching:
    rows = [
        (
            *(one.supplier, one.article, one.wording, one.product or None, list(one.others)),
            one.contents if isinstance(one.contents, float) else None,
            *(one.is_sure, one.confirmed, one.is_new, one.unit, one.pack),
            *(one.price_each, one.others_price, one.verdict),
        )
        for one in proposals.lines
        if one.is_listed
    ]
    return Matching(
        matches=pd.DataFrame(rows, columns=_COLUMNS),
        unmatched=tuple(proposals.unmatched),
        summary=" ".join(proposals.in_words()),
        warnings=(*map(str, proposals.warnings), *filter(None, [warning])),
        saved_to=saved_to,
    )
