"""A line that names no product or no supplier, where the others do. It never holds for all of them."""

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.matching import DESCRIPTION
from xlsolver.workbook.schema.needs import MEMBERSHIP, PROBABILITY
from xlsolver.workbook.schema.parts import Key
from xlsolver.workbook.schema.supply import PRICES

_ABOVE, _LEAVE_OUT = "as the line above", "leave them out"


def settle_blank_names(draft: Draft) -> None:
    for key in (SUPPLIER, PRODUCT) if draft.takes_exports and not draft.table.listed else ():
        column = draft.found.get(key)
        if column in draft.bodies and (above := _blank_lines(draft, key, column or 0)):
            _ask(draft, key, column or 0, above)


def _blank_lines(draft: Draft, key: Key, column: int) -> dict[int, Value | None]:
    """By row, with the last name above. The further rows of a set of tiers or outcomes need none."""
    layout, found = draft.layout, draft.found
    naming = {column, *(at for at, one in layout.second_names.items() if one is key)}
    naming |= {found[DESCRIPTION]} if key is PRODUCT and DESCRIPTION in found else set()
    figures = {*layout.slots, *(at for group in layout.groups for at in group.slots)}
    in_sets = {found[one] for one in (draft.table.tier_start, MEMBERSHIP, PROBABILITY) if one in found}
    blank, last = {}, None
    for number, line in draft.lines.items():
        last = line.get(column, last)
        if naming.isdisjoint(line) and not figures.isdisjoint(line) and number not in layout.uncounted:
            keys = layout.keys.keys() & line.keys()
            goes_on = (not keys and not in_sets.isdisjoint(line)) or (
                layout.groups and max(keys, default=0) > column
            )
            if last is None or not goes_on:
                blank[number] = last
    return blank


def _ask(draft: Draft, key: Key, column: int, above: dict[int, Value | None]) -> None:
    table, sheet, noun = draft.table, draft.layout.sheet, key.name.lower()
    # An export that groups its lines names each group once, so that no name comes again.
    is_grouped = len(draft.bodies[column]) == len(set(draft.bodies[column])) and 3 * len(above) > len(
        draft.lines
    )
    options = (_ABOVE, _LEAVE_OUT) if is_grouped and None not in above.values() else (_LEAVE_OUT, _ABOVE)
    answer = draft.log.ask(
        (*draft.scope, "blank", key.name),
        table.name,
        (Place(sheet, number, column) for number in above),
        f"{table.name} names no {noun} on {len(above):,} of its {len(draft.lines):,} lines. Whose are they?",
        options,
        assumes=table is PRICES or not all(map(draft.is_ours, draft.roles)),
        products=None if key is PRODUCT else draft.products_on(above),
        share=len(above) / len(draft.lines),
        refuses=False,
    )
    for number, name in above.items() if answer else ():
        place = Place(sheet, number, column)
        if answer == _ABOVE and name is not None:
            draft.lines[number][column] = name
            draft.log.record("conversion", table.name, place, f"A blank {noun}", _ABOVE)
        else:
            draft.layout.uncounted[number] = place
            draft.log.record("left out", table.name, place, "Lines", f"they name no {noun}")
