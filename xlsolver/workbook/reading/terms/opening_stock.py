"""Each product's stock at the start: what its lines say, or after a roll the freshest figure."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlsolver.problem.lots import newest
from xlsolver.problem.terms import Fact, Product
from xlsolver.problem.wording import amount
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.tables.exports import in_our_words
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.terms.rolled_rows import is_renewed, once_each, rows_by
from xlsolver.workbook.reading.values.names import some_of
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import EXPIRY, ON_HAND, OPENING_STOCK, PRODUCTS


class OpeningStock:
    def __init__(self, tables: Restated, products: Sequence[Product]) -> None:
        self._tables, self._stated = tables, products
        self.in_table = [
            tables.stock[at].listed if at in tables.stock else one.opening_stock
            for at, one in enumerate(products)
        ]
        self.places: dict[Fact, list[Place]] = {}
        self.products = [self._from_lines(at, one) for at, one in enumerate(products)]
        if tables.rolled:
            self._take_the_freshest(once_each(tables, rolled.STOCK, PRODUCT))

    def _from_lines(self, position: int, product: Product) -> Product:
        if (stock := self._tables.stock.get(position)) is None:
            return product
        if stock.places[1:]:
            self.places[Fact("opening_stock", product=position)] = stock.places
        if stock.usable < 0:
            self.places[Fact("opening_backorders", product=position)] = stock.places
            product = replace(product, opening_backorders=product.opening_backorders - stock.usable)
        return self._aged(product, stock.expiring)

    def _aged(self, product: Product, expiring: Mapping[int, float], undated: float = 0.0) -> Product:
        """Only goods with a shelf life can expire, so any other is given one that outlasts the plan."""
        periods = len(self._tables.calendar.labels)
        life = product.shelf_life or periods + 1
        ages = [expiring.get(period, 0.0) for period in range(min(life - 1, periods))]
        if not any(ages):
            return product
        later = max(sum(expiring.values()) + undated, product.opening_stock) - sum(ages)
        left = newest([*ages, later], product.opening_stock)[:-1]
        return replace(product, shelf_life=life, opening_expiry=tuple(left))

    def _take_the_freshest(self, rows: Mapping[int, Row]) -> None:
        tables, lots = self._tables, defaultdict[int, dict[int, float]](lambda: defaultdict(float))
        for position, row in rows_by(tables, rolled.AGES, PRODUCT):
            lots[position][row.get(rolled.PERIODS_LEFT) or 1] += row.get(rolled.LOT) or 0.0
        fresh = self._fresh(rows)
        uncounted = {
            at: row for at, row in rows.items() if at not in fresh and rolled.COUNT not in row.values
        }
        planned = {at: row.get(rolled.PLANNED_STOCK) or 0.0 for at, row in rows.items()}
        planned |= self._less_what_has_not_come({at: planned[at] for at in uncounted})
        planned |= self._none_where_unlisted({at: planned[at] for at in uncounted}, rows)
        for position, row in rows.items():
            product, lines = self._stated[position], tables.stock.get(position)
            waiting = row.get(rolled.WAITING) or 0.0
            if position in fresh:
                self._compare(position, row)
                product = replace(product, opening_backorders=max(waiting, -lines.usable if lines else 0.0))
                if lines and lines.expiring:
                    self.products[position] = self._aged(product, lines.expiring)
                    continue
            else:
                count = row.values.get(rolled.COUNT)
                stock = count.value if count else planned[position]
                product = replace(product, opening_stock=stock, opening_backorders=waiting)
                self.places[Fact("opening_stock", product=position)] = [count.place if count else row.place]
                self.places.pop(Fact("opening_backorders", product=position), None)
            self.products[position] = self._with_ages(product, lots[position], row)
        # Most of what is made is never stocked.
        if uncounted := {at: row for at, row in uncounted.items() if planned[at] or at not in tables.made}:
            names = some_of(self._stated[position].name for position in uncounted)
            place = tables.rolled.place(rolled.STOCK, rolled.COUNT, next(iter(uncounted.values())))
            tables.log.warn(
                place, f"The opening stock of {names} is the last plan's, not a count.", "Type the Count."
            )

    def _with_ages(self, product: Product, lots: Mapping[int, float], row: Row) -> Product:
        """`lots` go by how many periods they keep, this one included."""
        if not product.shelf_life:
            if not any(EXPIRY in self._tables.filled[table] for table in (ON_HAND, PRODUCTS)):
                return product
            undated = max((row.get(rolled.PLANNED_STOCK) or 0.0) - sum(lots.values()), 0.0)
            return self._aged(product, {left - 1: units for left, units in lots.items()}, undated)
        # What is counted came in the past period at the latest.
        ages = [0.0] * min(max([product.shelf_life - 1, *lots]), product.shelf_life)
        for left, units in lots.items():
            ages[min(left, len(ages)) - 1] += units
        return replace(product, opening_expiry=tuple(newest(ages, product.opening_stock)))

    def _fresh(self, rows: Mapping[int, Row]) -> set[int]:
        """The products whose figure in the buyer's table is newer than the roll."""
        tables, stock = self._tables, self._tables.stock
        on_hand, seen = (
            {at for at in rows if at in stock and stock[at].table is ON_HAND},
            tables.rolled.seen(ON_HAND),
        )
        changed = {
            at for at, row in rows.items() if is_renewed(row, rolled.STOCK_IN_TABLE, self.in_table[at])
        }
        if seen == tables.stock_seen:
            # A table that has not changed is old, though an answer may have changed what it comes to.
            on_hand, changed = set(), changed - on_hand
        elif seen == "":
            on_hand, changed = set(), changed | on_hand
        elif seen:
            changed &= stock.keys()
        exported = {at for at in rows if at in stock and stock[at].table is PRODUCTS}
        if in_our_words(tables, PRODUCTS, OPENING_STOCK) or exported.isdisjoint(changed):
            exported = set()
        return changed | self._fresh_though_equal(on_hand | exported, changed, rows)

    def _fresh_though_equal(self, listed: set[int], changed: set[int], rows: Mapping[int, Row]) -> set[int]:
        """A new export leaves some figures as they were. A correction of the old one leaves most."""
        tables, stock = self._tables, self._tables.stock
        goods = [
            Goods(at, difference, stock[at].places[0])
            for at in sorted(listed - changed)
            if rolled.COUNT not in rows[at].values
            and (difference := max(stock[at].usable, 0.0) - (rows[at].get(rolled.PLANNED_STOCK) or 0.0))
        ]
        if not goods or len(listed & changed) > len(goods):
            return {one.product for one in goods}
        first = goods[0].product
        table, planned = stock[first].table, rows[first].get(rolled.PLANNED_STOCK) or 0.0
        text = (
            f"{table.name} has changed since the roll, but still has {amount(stock[first].listed)}"
            f" of {self._stated[first].name}, where the plan left {amount(planned)}. Is that today's stock?"
        )
        options = ("it is today's", "it is old")[:: 1 if len(listed & changed) == len(goods) else -1]
        is_fresh = ask_about(tables, table, ["unchanged stock"], goods, text, *options) == "it is today's"
        return {one.product for one in goods if is_fresh}

    def _compare(self, position: int, row: Row) -> None:
        """Of a fresh figure with the Count and with the plan's."""
        log, product, lines = self._tables.log, self._stated[position], self._tables.stock.get(position)
        stock, count, planned = (
            product.opening_stock,
            row.values.get(rolled.COUNT),
            row.get(rolled.PLANNED_STOCK),
        )
        if count and not math.isclose(count.value, stock):
            if lines and lines.table is ON_HAND:
                cause = f"This Count is not used, as OnHand now has {amount(stock)} of {product.name}."
                log.warn(count.place, cause, "If the Count is right, correct OnHand.")
            else:
                cause = f"This is not the Opening stock of {product.name}, which is now {amount(stock)}."
                log.refuse(count.place, cause, "Make them the same, or clear this cell.")
        if lines and not math.isclose(planned or 0.0, stock, abs_tol=1e-6):
            found = f"Stock of {product.name}: the plan left {amount(planned or 0.0)}"
            log.record(
                "conversion", lines.table.name, lines.places[0], found, f"{amount(stock)}, as now listed"
            )

    def _less_what_has_not_come(self, planned: Mapping[int, float]) -> dict[int, float]:
        """The plan's stock includes all that was due. A fresh export shows what is still on its way."""
        tables, left = self._tables, dict(planned)
        due = defaultdict[tuple[int | None, str], float](float)
        for row in tables.rolled.rows[rolled.RECEIVED]:
            product = tables.names[PRODUCT].find(row.keys[PRODUCT].value)
            due[product, row.get(rolled.ORDER) or ""] += row.get(rolled.LOT) or 0.0
        for line in tables.open_orders.lines if tables.open_orders.is_fresh else ():
            if line.product not in left:
                continue
            # An order's later deliveries were never due, though they bear its number.
            is_known = (line.product, line.number) in due
            key = line.product, line.number if is_known else ""
            has_slipped = line.period < 0 or (is_known and line.number and line.quantity == due[key])
            if has_slipped and (units := min(line.quantity, due.get(key, 0.0), left[line.product])):
                due[key], left[line.product] = due[key] - units, left[line.product] - units
                name = self._stated[line.product].name
                cause = (
                    f"{amount(units)} of {name} have not come after all, and are taken off the plan's stock."
                )
                tables.log.warn(line.place, cause, "Type the Count to be sure.")
        return left

    def _none_where_unlisted(self, planned: Mapping[int, float], rows: Mapping[int, Row]) -> dict[int, float]:
        """Many exports leave out what has run out."""
        tables = self._tables
        is_fresh = tables.stock_seen and tables.stock_seen != tables.rolled.seen(ON_HAND)
        listed = {at for at, stock in tables.stock.items() if stock.table is ON_HAND}
        goods = [
            Goods(at, units, rows[at].place) for at, units in planned.items() if units and at not in listed
        ]
        if not is_fresh or not goods:
            return {}
        name, units = self._stated[goods[0].product].name, amount(goods[0].quantity)
        text = f"The new OnHand has no line for {name}, of which the plan left {units}. Is any in stock?"
        answer = ask_about(tables, ON_HAND, ["unlisted"], goods, text, "what the plan left", "none")
        return {one.product: 0.0 for one in goods if answer == "none"}
