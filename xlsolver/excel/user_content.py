"""What of the user's, in an open workbook, would be lost with one of our sheets."""

from collections.abc import Collection

from xlsolver.excel.source import LiveCells
from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, DefinedName


def holds_users_work(cells: LiveCells, title: str) -> bool:
    (others,), *shapes = cells.ask("work", Area(title, 1, 1, 1, 1))
    # A copy of a chart keeps its name, so a name that comes twice is the user's too.
    ours = {name for _, name in shapes if name.startswith(ownership.PRIVATE)}
    return int(others) + len(shapes) > len(ours)


def referred_to(cells: LiveCells, titles: Collection[str], pointed_anew: Collection[str]) -> set[str]:
    """Those of our sheets whose deletion would turn a reference of the user's into #REF! for good."""
    if not titles:
        return set()
    references = [
        name.refers_to
        for name in cells.defined_names()
        if name.scope not in titles and not _is_result(name) and (name.scope or name.name not in pointed_anew)
    ]
    for sheet in cells.sheets():
        if sheet not in titles:
            references += cells.formulas(sheet)
    references += (sources for sheet, sources in cells.ask("sources") if sheet not in titles)
    text = "\n".join(references)
    return {title for title in titles if any(mention in text for mention in ownership.mentions(title))}


def result_names(cells: LiveCells, titles: Collection[str]) -> list[str]:
    """Our names on these sheets, but for the markers."""
    return [
        name.name
        for name in cells.defined_names()
        if _is_result(name) and not ownership.is_marker(name) and ownership.sheet_of(name.refers_to) in titles
    ]


def _is_result(name: DefinedName) -> bool:
    return name.scope is None and name.name.startswith((ownership.PRIVATE, *ownership.PUBLIC))
