"""All guessing about a table's layout. What is neither settled nor answered becomes a question.

Settled means our own header, the buyer's word, or a known system's field name over cells that fit it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from xlsolver.workbook.cells import Grid, Place, Value
from xlsolver.workbook.reading.detection import (
    blanks,
    by_cells,
    completeness,
    counting,
    notation,
    prices,
    unread,
)
from xlsolver.workbook.reading.detection.across import Across
from xlsolver.workbook.reading.detection.asking import ask_about_columns
from xlsolver.workbook.reading.detection.bidders import leave_out_estimates, part_names_from_terms
from xlsolver.workbook.reading.detection.by_header import assign_roles
from xlsolver.workbook.reading.detection.captions import read_captions
from xlsolver.workbook.reading.detection.cell_kinds import is_unit
from xlsolver.workbook.reading.detection.describing import seen_columns
from xlsolver.workbook.reading.detection.draft import Context, Draft
from xlsolver.workbook.reading.detection.header_rows import (
    ROWS_SEARCHED,
    header_rows,
    with_split_headers_joined,
)
from xlsolver.workbook.reading.detection.overrides import Told, read_told, told_for
from xlsolver.workbook.reading.detection.tiers import tiers_across
from xlsolver.workbook.reading.detection.totals import drop_rows_that_are_no_data
from xlsolver.workbook.reading.detection.vocabulary import (
    HEADER_WORDS,
    Vocabulary,
    is_among,
    meaning,
    meanings,
    position_name,
    renaming,
)
from xlsolver.workbook.reading.finding.locating import Block, Locator
from xlsolver.workbook.reading.layout import Slot, TableLayout
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.names import Names, loose_key, text_of, word_key
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import DEMAND, PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.recipes import RECIPES
from xlsolver.workbook.schema.supply import ORDER_CAPACITY, PRICES, SUPPLIERS

_NAMED_AGAIN = {
    PRICES: (DEMAND, HISTORY, RECIPES),
    PRODUCTS: (DEMAND, HISTORY, RECIPES, PRICES),
    SUPPLIERS: (PRICES,),
}
"""For each table that is read before all names are known, those that use its names."""


class Detector:
    def __init__(self, locator: Locator, names: Mapping[Key, Names], log: Log) -> None:
        self._locator, self._names, self._log = locator, names, log
        self.told: Sequence[Told] = ()
        self.has_sure_suppliers = True
        """False once suppliers were taken from headings with little to vouch for them."""

    def follow(self, rows: Iterable[Mapping[Column, Cell]]) -> list[Told]:
        """Takes the rows of the table Columns."""
        self.told = told = read_told(rows, self._log)
        return told

    def layout(self, block: Block, table: Table) -> tuple[Block, TableLayout | None]:
        """The block may grow, to take in a header above it."""
        for may_guess in (False, True):
            for attempt in self._attempts(block, may_guess):
                if draft := self._draft(attempt, table, may_guess):
                    return attempt, self._finished(draft, attempt, is_header_known=not may_guess)
        _refuse_for_no_header(block, table, self._log)
        return block, None

    def _attempts(self, block: Block, may_guess: bool) -> Iterator[Block]:
        yield block
        if block.is_named and not may_guess:
            yield self._locator.with_rows_above(block)

    def _draft(self, block: Block, table: Table, may_guess: bool) -> Draft | None:
        def is_name(value: Value) -> bool:
            return any(self._names[key].find(value) is not None for key in (SUPPLIER, PRODUCT))

        columns = sorted(set().union(*islice(block.grid.values(), ROWS_SEARCHED)))
        answer_to = cache(lambda header: self._log.answer_to((table.name, block.part, header)))
        words = Vocabulary(table, told_for(table, self.told, columns), answer_to)
        grid = _with_header_for_positions(_as_renamed(block.grid, words), words, columns)
        block = replace(block, grid=with_split_headers_joined(grid, words))
        rows = header_rows(block.grid, words, is_name, may_guess)
        mentioned = cache(lambda key: self._mentioned(table, key))
        return Draft(block, words, rows, Context(self._names, mentioned, self._log)) if rows else None

    def _mentioned(self, table: Table, key: Key) -> frozenset[str]:
        """Under its own header if there is one, or else anywhere."""
        found: set[Value] = set()
        for other in _NAMED_AGAIN.get(table, ()) if (key is SUPPLIER) == (table is SUPPLIERS) else ():
            for block in self._locator.blocks(other):
                first_rows = islice(block.grid.values(), ROWS_SEARCHED)
                heads = {c for line in first_rows for c, one in line.items() if meaning(one, other) is key}
                values = {
                    one for line in block.grid.values() for c, one in line.items() if c in heads or not heads
                }
                if not heads:
                    values = {one for one in values if isinstance(one, str) and not is_unit(one)}
                headers = (one for line in islice(block.grid.values(), 3) for one in line.values())
                found |= values - {one for one in headers if meaning(one, other)}
        return frozenset(map(loose_key, found))

    def _finished(self, draft: Draft, block: Block, is_header_known: bool) -> TableLayout:
        layout = draft.layout
        tiers = tiers_across(draft)
        draft.has_tiers |= bool(tiers)
        if not tiers:
            part_names_from_terms(draft)
        assign_roles(draft, tiers)
        notation.join_years(draft)
        by_cells.find_named_price(draft)
        layout.groups = Across(draft, tiers).groups()
        by_cells.find_main(draft)
        by_cells.find_truck_types(draft)
        by_cells.find_what_tells_rows_apart(draft)
        layout.captions = read_captions(block, draft)
        titles = (
            one for number, line in block.grid.items() if number < draft.corner.row for one in line.values()
        )
        prices.check_prices(draft, " ".join(map(text_of, titles)))
        _lay_out_roles(draft)
        drop_rows_that_are_no_data(draft, block.grid.get(layout.header_row, {}))
        leave_out_estimates(draft)
        counting.choose_lines(draft)
        blanks.settle_blank_names(draft)
        unread.doubt_unread(draft)
        completeness.check_needs(draft)
        if draft.table is PRICES:
            completeness.check_lone_rows(draft)
        notation.settle_notation(draft, self._locator.number_format)
        ask_about_columns(draft)
        if draft.table.across:
            for group in (one for one in layout.groups if PERIOD in one.members):
                group.fixed[draft.table.across] = group.members.pop(PERIOD)
        layout.columns = list(seen_columns(draft))
        self.has_sure_suppliers &= draft.has_sure_suppliers
        if draft.refusals and not is_header_known:
            _refuse_for_no_header(block, draft.table, self._log)
        for refusal in draft.refusals if is_header_known else ():
            (self._log.warn if draft.table.common_name else self._log.refuse)(*refusal)
        return layout


def _lay_out_roles(draft: Draft) -> None:
    layout = draft.layout
    for column, (part, _, given, second) in sorted(draft.roles.items()):
        if isinstance(part, Key):
            layout.keys[column] = part
        else:
            layout.slots[column] = draft.slot(column, part, given)._replace(second=second)
    for value in draft.sample(draft.found.get(PARAMETER, 0)):
        for part, _, given, _ in meanings(text_of(value), draft.table)[:1]:
            layout.parameters |= {value: Slot(part, given)} if isinstance(part, Column) else {}
    most = draft.found.get(ORDER_CAPACITY)
    layout.maximums_end_tiers = most is not None and is_among(draft.header(most), HEADER_WORDS["tier_ends"])


def _as_renamed(grid: Grid, words: Vocabulary) -> Grid:
    """An answer may say that a heading is a product's name, a period's, or a discount level."""
    renamed = {
        number: {column: renaming(words.answer_to(text_of(value))) or value for column, value in line.items()}
        for number, line in islice(grid.items(), 3)
    }
    return grid if all(grid[number] == line for number, line in renamed.items()) else grid | renamed


def _with_header_for_positions(grid: Grid, words: Vocabulary, columns: Sequence[int]) -> Grid:
    """Where the table Columns goes by position and no row is a header, one is made above the first."""
    positions = {word_key(position_name(column)) for column in columns}
    if positions.isdisjoint(words.told):
        return grid
    # A bare "B" or 5 may stand among the data too, and so may one word of ours, such as the unit "Pack".
    named = {key for key in words.told if len(key) > 2}
    for line in islice(grid.values(), ROWS_SEARCHED):
        known = sum(bool(meaning(one, words.table)) for one in line.values())
        if known >= min(2, len(columns)) or not named.isdisjoint(map(word_key, line.values())):
            return grid
    return {next(iter(grid)) - 1: {column: position_name(column) for column in columns}, **grid}


def _refuse_for_no_header(block: Block, table: Table, log: Log) -> None:
    headers = ", ".join(part.name for part in table.parts[: len(table.keys) + 3])
    remedy = (
        f"Head its columns with: {headers}. Or say in the table Columns what to read each as."
        " If it is not meant as an input, give it another name."
    )
    first = next(iter(block.grid))
    report: Callable[..., None] = log.warn if table.common_name else log.refuse
    report(
        Place(block.area.sheet, first, min(block.grid[first])),
        f"The table {table.name} has no header row.",
        remedy,
    )
