"""From rows as quoted to rows in the home currency, the product's own unit and the plan's periods."""

from typing import Any

from xlsolver.workbook.reading.restating import (
    articles,
    components,
    delivery_days,
    lines,
    open_orders,
    placing,
    pooling,
    stock,
    validity,
)
from xlsolver.workbook.reading.restating.conditions import Conditions
from xlsolver.workbook.reading.restating.contents import Sizer
from xlsolver.workbook.reading.restating.converting import Converter
from xlsolver.workbook.reading.restating.rounds import Rounds
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.exports import digest_of_cells
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.needs import ON_HAND
from xlsolver.workbook.schema.parts import Column


class Restated(Tables):
    """Each term stands in its own table, and no row needs its qualifiers any more."""

    def __init__(self, loader: Loader, until_round: int | None = None, site: str | None = None) -> None:
        super().__init__(loader, site)
        source = loader.source
        delivery_days.take_durations_as_lead_times(self)
        stock.date_prices_where_no_stock_is(self)
        conditions = Conditions(self)
        articles.fill_in_blank_articles(self)
        rounds = Rounds(self, until_round)
        self.round = rounds.latest
        validity.keep_prices_that_hold(self, conditions)
        self.made = components.find_components(self)
        self._converter = converter = Converter(self, conditions)
        components.settle_units(self, converter.units.own)
        self._size_lines(Sizer(self, converter.units))
        converter.restate_all()
        pooling.pool_sites(self)
        self.currency, self.own_units, self.fractional = (
            converter.money.home,
            converter.units.own,
            converter.fractional,
        )
        self.open_orders = open_orders.read_open_orders(source, self)
        self.stock_seen = digest_of_cells(source, self, ON_HAND)
        stocks = stock.add_up_stock(source, self)
        rounds.settle(articles.part_articles)
        placing.move_terms_home(self)
        self.stock = stock.settle_stock(source, self, *stocks)
        articles.check_articles(self)
        lines.add_up_lines(self)

    def _size_lines(self, sizer: Sizer) -> None:
        sizer.size_confirmed_lines()

    def parse(self, cell: Cell, column: Column, row: Row) -> Any:
        """A cell whose row says what it holds, as in Rules. None once the reason is logged."""
        return self._converter.restated(self.loader.parse(cell, column), column, row)
