"""Whether a table has the columns that it cannot do without."""

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.unread import states_a_term, warn_of_term_in_text
from xlsolver.workbook.reading.detection.vocabulary import HEADER_WORDS, is_among, meaning
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS

_ADD_IT = (
    "Add it to the header, or say on the sheet Questions or in the table Columns which of yours that is."
)
_EVERY_PRODUCT = "they hold for every product"


def check_needs(draft: Draft) -> None:
    table, layout = draft.table, draft.layout
    others = {
        c for c in draft.headings if c not in layout.keys and not draft.words.is_remark(draft.header(c))
    }
    is_blank_form = not draft.bodies or (bool(others) and others.isdisjoint(draft.bodies))
    if (
        is_blank_form
        or not layout.usable
        or any(not one.assumes and one.message for one in draft.doubts.values())
    ):
        return
    slots = [*layout.slots.values(), *(slot for group in layout.groups for slot in group.slots.values())]
    present = {*draft.found, *(slot.column for slot in slots)}
    missing = [f'"{part.name}"' for part in table.needs if part not in present and None not in present]
    terms = [
        one.column
        for one in slots
        if not one.column or not (one.column in table.qualifiers or one.column.is_label)
    ]
    if not terms and not missing and table.columns and table not in (SUPPLIERS, PRODUCTS):
        missing = [
            " or ".join(
                f'"{one.name}"' for one in table.columns if one is not table.tier_start and not one.is_label
            )
        ]
    for names in missing:
        draft.refuse(draft.corner, f"The table {table.name} has no column {names}.", _ADD_IT)
        for doubt in draft.doubts.values():
            if any(f'"{name}"' in names for name in doubt.likely[:1]):
                doubt.assumes, doubt.message = False, None
    if table is PRICES and not missing:
        _check_products(draft)


def _check_products(draft: Draft) -> None:
    """A price that names no product holds for all of them only in our own words, or by the buyer's."""
    is_named = PRODUCT in draft.found or any(PRODUCT in group.members for group in draft.layout.groups)
    is_ours = all(draft.is_ours(one) or draft.is_member(one) or draft.said(one) for one in draft.bodies)
    if not (is_named or is_ours or len(draft.names[PRODUCT]) == 1):
        text = "No column of Prices names the product. Do these prices hold for every product?"
        about = (*draft.scope, "no product")
        draft.layout.usable = bool(
            draft.log.ask(about, PRICES.name, [draft.corner], text, [_EVERY_PRODUCT], assumes=False)
        )


def check_lone_rows(draft: Draft) -> None:
    """A comparison of bids often ends with a remark, or with rows such as Delivery and Lead time."""
    column = draft.found.get(PRODUCT, 0)
    terms = {
        name
        for name in (set(draft.bodies.get(column, [])) if draft.layout.groups else ())
        if isinstance(meaning(name, SUPPLIERS), Column) or is_among(name, HEADER_WORDS["terms_as_rows"])
    }
    for number, line in draft.lines.items():
        if len(line) == 1 and states_a_term(text := next(iter(line.values()))):
            warn_of_term_in_text(draft.log, Place(draft.layout.sheet, number, min(line)), text)
        elif (
            terms
            and (name := line.get(column, "")) in terms
            and not draft.knows(PRODUCT, name, anywhere=True)
        ):
            cause = f"{quoted(name)} is read as a product that nobody needs, not as a term of the offers."
            remedy = "Give such a term as a column of Suppliers, such as Order cost."
            draft.log.warn(Place(draft.layout.sheet, number, column), cause, remedy)
