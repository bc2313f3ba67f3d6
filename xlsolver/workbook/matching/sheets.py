"""The sheet Matches, which is also the table of that name, and the list of products with no supplier."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.importing.placing import name_in
from xlsolver.workbook.layout import Block, Box, Content, Layout, Sheet, Style
from xlsolver.workbook.matching.proposals import STATES, Proposal, Proposals, state_of
from xlsolver.workbook.reading.values.names import some_of, text_of
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.choices import CHOSEN, offer_choices
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.schema import matching
from xlsolver.workbook.schema.matching import MATCHES

KEY, UNMATCHED = MATCHES.name, "No supplier"

_CODE = styles.TEXT._replace(number_format="@")
_TYPED = CHOSEN._replace(wrap=False)
_EACH = styles.number("#,##0.000")
_REMARK = styles.REMARK._replace(wrap=False)
_COLUMNS = {
    matching.LINE_SUPPLIER: (_CODE, 12),
    matching.LINE_ARTICLE: (_CODE, 11),
    matching.WORDING: (_CODE, 30),
    matching.LINE_PACK: (_CODE, 10),
    matching.MATCHED_PRODUCT: (_TYPED, 26),
    matching.CONFIRMED: (_TYPED, 10),
    matching.MATCHED_CONTENTS: (_TYPED._replace(number_format="General", align="right"), 10),
    matching.CONTENTS_UNIT: (_CODE, 7),
    matching.LINE_PRICE: (styles.MONEY, 10),
    matching.PRICE_EACH: (_EACH, 10),
    matching.OTHERS_PRICE: (_EACH, 10),
    matching.VERDICT: (_REMARK, 30),
    matching.NOTE: (_TYPED, 12),
    matching.SUGGESTED: (_CODE, 0),
}
_AT = {column: number for number, column in enumerate(_COLUMNS, 1)}
_MOST_DROP_DOWNS = 3_000
_HOW = (
    "Only a line with yes under Confirmed is ever ordered. Check its Product, or pick another from the"
    " drop-down, or type any of yours. Contents is how much of your Unit one of the line holds. Give no to a"
    " line that is none of your products. Both answers are remembered."
    " After a change, Match again to see the prices."
)


def matches_layout(proposals: Proposals, source: Cells) -> Layout:
    """The sheet takes over the table's name, and every decided row of it."""
    unmatched = proposals.unmatched
    sheets = [_matches_sheet(proposals, name_in(source, MATCHES))]
    sheets += [_unmatched_sheet(proposals, unmatched)] if unmatched else []
    parts = [one.name for one in ownership.parts_of(MATCHES.name, source.defined_names())]
    return Layout(sheets, [] if unmatched else [UNMATCHED], takes_names=True, released=parts)


def _matches_sheet(proposals: Proposals, name: str) -> Sheet:
    lines = [one for one in proposals.lines if one.is_shown or one.confirmed is not None]
    page = Page(KEY, "Matches", [width for _, width in _COLUMNS.values()], _HOW)
    said = proposals.in_words()
    page.paragraph(" ".join(said), styles.WARNING if any(one.is_open for one in lines) else styles.PARAGRAPH)
    page.row += 1
    lines.sort(key=lambda one: (STATES.index(state_of(one)), one.product.casefold(), one.price_each or 0.0))
    columns = [Column(column.name, style) for column, (style, _) in _COLUMNS.items()]
    rows = [*map(_row, lines)]
    table, sheet = page.table(columns, rows, name=name, filtered=True), page.sheet
    body, gap = table._replace(top=table.top + 1), table.right + 1
    choices = [[*filter(None, (one.product, *one.others))] for one in lines[:_MOST_DROP_DOWNS]]
    offer_choices(sheet, body.column(_AT[matching.MATCHED_PRODUCT] - 1), choices, gap + 1)
    sheet.blocks.append(Block(1, gap + 1, [["yes"], ["no"]], [Style()]))
    sheet.drop_downs[body.column(_AT[matching.CONFIRMED] - 1)] = Box(1, gap + 1, 2, gap + 1)
    sheet.widths |= dict.fromkeys((_AT[matching.SUGGESTED], gap, gap + 1), 0)
    # Sorting must move each row's hidden choices with it.
    sheet.filter, sheet.landscape = table._replace(right=max(sheet.widths)), True
    return sheet


def _row(line: Proposal) -> Sequence[Content]:
    each, contents = line.price_each, line.contents
    price = float(f"{each * contents:.10g}") if each and isinstance(contents, float) else None
    verdict = f"{'Sure' if line.is_sure else 'Check'}: {line.verdict}" if line.is_open else line.verdict
    note = (
        line.note
        if line.note is None or isinstance(line.note, str | float | datetime)
        else text_of(line.note)
    )
    return (
        *(text or None for text in (line.supplier, line.article, line.wording, line.pack, line.product)),
        {True: "yes", False: "no", None: None}[line.confirmed],
        line.contents,
        line.unit or None,
        price,
        each,
        line.others_price,
        verdict[:1].upper() + verdict[1:],
        note,
        line.suggested or None,
    )


def _unmatched_sheet(proposals: Proposals, unmatched: Sequence[str]) -> Sheet:
    waiting, near = defaultdict(list), defaultdict(list)
    for line in (line for line in proposals.lines if line.confirmed is None and line.is_shown):
        said = f"{line.wording} ({line.supplier})" if line.supplier else line.wording
        waiting[line.product].append(said)
        for other in line.others[:1]:
            near[other].append(said)
    purpose = (
        "No confirmed line offers these products, so they cannot be ordered. This is as Match last found it."
    )
    page = Page(UNMATCHED, "Products with no supplier", [32, 56, 44], purpose)
    page.sheet.tab_colour = "ED9B33"
    page.row += 1
    columns = [
        Column("Product"),
        Column("Suggested, and waiting in Matches", styles.LONG_TEXT),
        Column("Other lines that are like it", styles.REMARK),
    ]
    rows = [(name, some_of(waiting[name], 2) or "none", some_of(near[name], 2)) for name in unmatched]
    page.table(columns, sorted(rows, key=lambda row: row[1] != "none"), filtered=True)
    return page.sheet
