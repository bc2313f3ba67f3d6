"""The bidders' files for the next round, from the award that a workbook holds."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import get_args

import numpy as np

from xlsolver.analysis.tenders.feedback import DEEP_CUT, FAR_LOWER, Show, bids_by_supplier
from xlsolver.analysis.tenders.moves import all_moves
from xlsolver.analysis.tenders.trials import Award
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.problem.pricing import price
from xlsolver.workbook import writing
from xlsolver.workbook.cycle import naming
from xlsolver.workbook.cycle.bid_pages import bid_page
from xlsolver.workbook.cycle.solved import read_buyer, solved_plan, why_provisional
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.reading import read_cells
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.reading.task.last_plan import last_orders
from xlsolver.workbook.schema.quoting import DISCOUNT_SHARE
from xlsolver.workbook.writing.fresh import new_workbook


@dataclass(frozen=True, eq=False, kw_only=True)
class NextRound:
    round: int
    files: dict[str, Path] = field(repr=False)
    """By bidder."""
    warnings: tuple[str, ...] = field(repr=False)


def next_round(
    source: str | PathLike[str],
    *,
    output: str | PathLike[str] | None = None,
    show: Show = "targets",
    replace: bool = False,
) -> NextRound:
    """Write a file for each bidder, with its own lines and a column for new prices. Nothing is solved.

    `output` is the folder: by default a new one beside `source`. A target can reveal the winning price, so
    `show` may be "ranks" or "bands" in its place. No file is replaced without `replace`.
    """
    path = Path(source)
    return write_round(path, lambda number: Path(output or naming.round_folder(path, number)), show, replace)


def write_round(
    source: Path, folder_for: Callable[[int], Path], show: Show, replace: bool = False
) -> NextRound:
    if show not in get_args(Show):
        raise InputError(
            [Message(f'Bidders cannot be shown "{show}".', f"Use one of: {', '.join(get_args(Show))}.")]
        )
    with open_workbook(source) as cells:
        inputs = read_cells(cells)
        record, buyer = solved_plan(cells, inputs), read_buyer(cells)
    if record.fingerprint != inputs.fingerprint:
        cause = "The inputs have changed since the award was made, so its targets would be wrong."
        raise InputError([Message(cause, "Run Award again first.")])
    problem, number = inputs.task.problem, inputs.task.round + 1
    orders, held = np.zeros(len(problem.offers)), last_orders(record, problem)
    orders[list(held)] = list(held.values())
    plan = keeping_leftovers(problem, orders)
    moves = all_moves(Award(problem, plan, price(problem, plan))) if show == "targets" else []
    provisional = why_provisional(record, inputs.questionnaire)
    is_net = any(one.step == "conversion" and one.found == DISCOUNT_SHARE.name for one in inputs.as_read)
    names, files = dict[str, str](), dict[str, bytes]()
    by_supplier = bids_by_supplier(problem, plan, moves, show)
    for supplier, bids in by_supplier.items():
        page = bid_page(
            problem, bids, number, show, buyer=buyer.company or "", is_draft=bool(provisional), is_net=is_net
        )
        bidder = problem.suppliers[supplier].name
        names[bidder] = name = _free(naming.bid_file(bidder, number), files)
        files[name] = new_workbook(Layout([page]))
    folder = folder_for(number)
    remedy = "Choose another folder, or add --replace if these files have not been sent."
    writing.write_files(folder, files, replace=replace, if_taken=remedy)
    warnings = [f"{provisional} The files are headed Draft."] if provisional else []
    if deep := sum(bid.hint == FAR_LOWER for bids in by_supplier.values() for bid in bids):
        warnings.append(
            f"{counted(deep, 'bid')} would need a cut of over {DEEP_CUT:.0%}, so the files say"
            f' "{FAR_LOWER}" in place of a target. That happens where one line alone must pay for a contract'
            " or a lost rebate. Read the files before you send them, or show bands."
        )
    return NextRound(
        round=number,
        files={bidder: folder / name for bidder, name in names.items()},
        warnings=tuple(warnings),
    )


def round_in_words(made: NextRound) -> str:
    where = f", in {next(iter(made.files.values())).parent}" if made.files else ""
    return f"Round {made.round}: {counted(len(made.files), 'file')}, one for each bidder{where}"


def _free(stem: str, taken: Collection[str]) -> str:
    """Two bidders' names may differ only in signs or in case, which a file's name loses."""
    used = {name.casefold() for name in taken}
    names = (f"{stem}{f' ({count})' if count > 1 else ''}.xlsx" for count in range(1, len(used) + 2))
    return next(name for name in names if name.casefold() not in used)
