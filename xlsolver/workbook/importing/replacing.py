"""Earlier imports that give way: what goes, what is carried over, and what stays behind unread."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import Message
from xlsolver.workbook.importing.edits import EarlierList, record_of
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.importing.placing import Placing
from xlsolver.workbook.layout import Layout


class Handover(NamedTuple):
    records: list[str]
    """For each export's sheet."""
    warnings: list[Message]
    needs_copy: bool


def hand_over(
    exports: Sequence[Export], placed: Placing, source: Cells, is_spared: Callable[[str], bool]
) -> Handover:
    """The exports, all of one table, gain the columns that the buyer added to the earlier lists."""
    own_headers = [list(export.headers.values()) for export in exports]
    warnings, removed, needs_copy = [], [], False
    for key, sheet, position in placed.earlier:
        earlier, goes = EarlierList(source, key, sheet), not is_spared(sheet)
        if position is not None:
            is_alone = len(exports) > 1 or len(placed.earlier) == 1
            warnings += earlier.carry_over(exports[position], own_headers[position], is_alone)
        elif len(exports) == 1:
            warnings += earlier.carry_over(exports[0], own_headers[0], len(placed.earlier) == 1)
        else:
            warnings += earlier.carry_over(None, [text for one in own_headers for text in one], False)
        if goes and position is None:
            removed.append(sheet)
        elif goes and earlier.is_edited:
            cause = "You had edited this list, and the new one takes its place."
            warnings.append(Message(cause, "Make again any correction that still holds.", sheet))
        needs_copy |= goes and (position is None or earlier.is_edited is not False)
    if removed:
        cause = f"These earlier lists of {exports[0].table.name} were removed: {', '.join(removed)}."
        warnings.insert(0, Message(cause, "Import again any that you still need."))
    return Handover(list(map(record_of, exports, own_headers)), warnings, needs_copy)


def left_unread(layout: Layout, source: Cells, is_spared: Callable[[str], bool]) -> Iterator[Message]:
    """Of the sheets that would have been replaced or removed, but for what the buyer has put on them."""
    sheets, names = source.sheets(), source.defined_names()
    keys = [*(sheet.key for sheet in layout.sheets), *layout.retired]
    earlier = {key: title for key in keys if (title := ownership.sheet_with(key, sheets, names))}
    spared = {key: title for key, title in earlier.items() if is_spared(title)}
    placement = ownership.place(layout, sheets, names, spared.values())
    for key, title in spared.items():
        cause = "This sheet has comments, pictures or tables of yours, so it stays. It is no longer read"
        cause += f": {placement.sheets[key]} takes its place." if key in placement.sheets else "."
        yield Message(
            cause, "Delete it once you have moved what you need, and any formulas that use it.", title
        )
