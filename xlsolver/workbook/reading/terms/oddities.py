"""Inputs that can be planned with, but that look like a slip."""

import math
from itertools import groupby
from statistics import median_low

from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.column_questions import ask_about_column
from xlsolver.workbook.reading.tables.listing import naming_cells
from xlsolver.workbook.reading.terms.offers import entry_for
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import (
    ALTERNATIVE_COST,
    ALTERNATIVES,
    DEMAND,
    ON_ORDER,
    QUANTITY_NEEDED,
    WHOLE_UNITS,
)
from xlsolver.workbook.schema.planning import LOCKED_ORDERS, OWN_PLAN, PERIODS
from xlsolver.workbook.schema.settings import COST_OF_CAPITAL
from xlsolver.workbook.schema.supply import (
    FREE_FROM,
    ORDER_COSTS,
    PACK_SIZE,
    PAYMENT_DAYS,
    PAYMENT_TERMS,
    PRICES,
    UNIT_PRICE,
)

_FAR_OFF = 50
"""A slip of two decimal places still stands out this much among prices that differ twofold."""
_MOST_IDLE_PERIODS = 12


def warn_of_oddities(tables: Restated, problem: Problem) -> None:
    _demand_without_offer(tables, problem)
    _outlying_prices(tables)
    _prices_for_a_pack(tables, problem)
    _fractions_of_a_measure(tables)
    _free_from_without_order_cost(tables, problem)
    _repeated_quantities(tables)
    _demand_for_one_article(tables, problem)
    _multiplied_orders(tables, problem)
    _idle_periods(tables, problem)
    _last_period_without_demand(tables, problem)
    _free_alternatives(tables)
    _emission_terms_without_emissions(tables, problem)
    _cost_of_capital_without_days(tables, problem)


def _demand_without_offer(tables: Restated, problem: Problem) -> None:
    demands = tables.lookup(QUANTITY_NEEDED)
    for position, product in enumerate(problem.products):
        needed = (t for t, needs in enumerate(problem.needs) if needs[position].demand.mean > 0)
        is_supplied = problem.product_offers[position] or position in tables.made
        if not is_supplied and (period := next(needed, None)) is not None:
            entry = demands.over_periods(position)[period]
            tables.log.warn(
                entry.row.keys.get(PRODUCT, entry.row).place if entry else None,
                f"{product.name} has demand but no offer, so it can only come from stock or elsewhere.",
                "Add a price for it in Prices. As read shows any that is left out as inactive or out of"
                " date.",
            )


def _outlying_prices(tables: Tables) -> None:
    by_product: dict[int | None, list[Cell]] = {}
    for row in tables.rows(PRICES):
        if UNIT_PRICE in row.values:
            by_product.setdefault(row.at(PRODUCT), []).append(row.values[UNIT_PRICE])
    # Where every price is 0, the plan is only about order and holding costs.
    has_prices = any(cell.value for cells in by_product.values() for cell in cells) or not tables.rows(
        ORDER_COSTS
    )
    for product, cells in by_product.items():
        usual = median_low([cell.value for cell in cells if cell.value] or [0.0])
        name = "every product" if product is None else tables.names[PRODUCT].spelled[product]
        if not usual and has_prices:
            cause = f"The price of {name} is 0, so it is planned as free."
            tables.log.warn(cells[0].place, cause, "If it has no price yet, clear the cell or type a dash.")
        for price, place, _ in cells:
            if usual and (how := _far_from(price, usual)):
                cause = f"The price {price:g} for {name} is {how} its neighbours, which are about {usual:g}."
                tables.log.warn(place, cause, "It is planned as typed; check its decimal mark and its unit.")


def _prices_for_a_pack(tables: Tables, problem: Problem) -> None:
    """Beside a Pack size, a price is for one unit. Another supplier's price can show that it is not."""
    for positions in problem.product_offers if tables.lookup(PACK_SIZE).entries else ():
        offers = [problem.offers[position] for position in positions]
        lowest = min((offer.prices.rates[0] for offer in offers), default=0.0)
        for offer in offers:
            is_as_ours = offer.quoted.units == offer.quoted.per == 1
            if lowest and is_as_ours and 2 <= offer.pack_size / 2 <= offer.prices.rates[0] / lowest:
                names = (
                    f"{problem.products[offer.product].name} from {problem.suppliers[offer.supplier].name}"
                )
                cause = f"The price of {names} is read as for one unit, but looks like that of a whole pack."
                remedy = 'If it is, read Pack size as "Contents" in the table Columns.'
                rows = (row for row in tables.rows(PRICES) if row.at(PRODUCT) == offer.product)
                row = next((row for row in rows if row.at(SUPPLIER) == offer.supplier), None)
                entry = entry_for(tables.lookup(PACK_SIZE), offer)
                text = f"Is the price of {names} for one unit (Pack size), or for the whole pack (Contents)?"
                if not entry or ask_about_column(
                    tables, PRICES, entry.cells[0], text, ["Pack size", "Contents"], True
                ):
                    tables.log.warn(row.place if row else None, cause, remedy)
                return None
    return None


def _fractions_of_a_measure(tables: Restated) -> None:
    """Half an acre can be bought, though half a pen cannot."""
    for row in tables.rows(DEMAND):
        product, demand = row.at(PRODUCT), row.get(QUANTITY_NEEDED) or 0.0
        unit = tables.own_units[product] if product is not None and demand % 1 else None
        is_measured = unit and not unit.is_counted and product not in tables.fractional
        if unit and is_measured and not tables.lookup(WHOLE_UNITS).over_periods(product)[0]:
            name = tables.names[PRODUCT].spelled[product]
            cause = f"{name} is needed as {demand:g} {unit.text}, but is ordered in whole ones."
            remedy = "If a fraction can be ordered, give it Whole units no in Products."
            return tables.log.warn(row.values[QUANTITY_NEEDED].place, cause, remedy)
    return None


def _far_from(price: float, usual: float) -> str:
    # A formula that looks up a blank gives 0, which is an offer for nothing.
    if price == 0:
        return "free, unlike"
    if price >= _FAR_OFF * usual:
        return f"{price / usual:,.0f} times"
    return f"1/{usual / price:,.0f} of" if usual >= _FAR_OFF * price else ""


def _repeated_quantities(tables: Tables) -> None:
    """Two order lines that are alike may be meant to add up."""
    for table in (DEMAND, ON_ORDER, OWN_PLAN):
        for first, *others in tables.groups(table):
            for row in others:
                if row.values.keys() == first.values.keys() == {table.main}:
                    cause = f"This row repeats {first.place}, and counts only once."
                    tables.log.warn(row.place, cause, "If the two should add up, type their sum in one row.")


def _multiplied_orders(tables: Tables, problem: Problem) -> None:
    """A key that is left out means every one, which is seldom meant of an order."""
    counts = {PERIOD: len(problem.needs), SUPPLIER: len(problem.suppliers), PRODUCT: len(problem.products)}
    for table in (ON_ORDER, LOCKED_ORDERS, OWN_PLAN):
        orders = [row for row in tables.rows(table) if any(cell.value for cell in row.values.values())]
        for key in table.keys:
            if counts[key] > 1 and (row := next((one for one in orders if key not in one.keys), None)):
                word = key.name.lower()
                cause = f"No {word} is named, so this quantity counts once for every {word}."
                tables.log.warn(row.place, cause, f"Name it in a column {key.name}, or type All there.")


def _idle_periods(tables: Tables, problem: Problem) -> None:
    """Calendar weeks such as 51, 52, 1 are read as a plan that starts in week 1."""
    named = (row.keys[PERIOD] for row in tables.rows(DEMAND) if PERIOD in row.keys)
    numbered = next((cell for cell in named if isinstance(cell.value, float)), None)
    runs = groupby(any(need.demand.mean for need in needs) for needs in problem.needs)
    idle = max((len(list(run)) for has_demand, run in runs if not has_demand), default=0)
    if numbered and idle > _MOST_IDLE_PERIODS and not tables.rows(PERIODS):
        cause = f"The plan starts in period 1, and {idle} periods in a row have no demand."
        remedy = "If they are calendar weeks, list those to plan in a table Periods, in order."
        tables.log.warn(numbered.place, cause, remedy)


def _last_period_without_demand(tables: Tables, problem: Problem) -> None:
    """The demand of a period that was added by hand is easily forgotten. A roll has a warning of its own."""
    listed, last = tables.rows(PERIODS), len(problem.periods) - 1
    is_given = any(last in row.periods for row in tables.rows(DEMAND))
    if (
        listed
        and not tables.rolled
        and not is_given
        and not any(need.demand.mean for need in problem.needs[last])
    ):
        cause = f"Demand gives nothing for the last period, {problem.periods[last]}."
        tables.log.warn(listed[last].place, cause, "Add its demand, or type 0 if there is none.")


def _free_alternatives(tables: Tables) -> None:
    for row in tables.rows(ALTERNATIVES):
        if row.get(ALTERNATIVE_COST) == 0:
            cause = "At an alternative cost of 0, running short is free, so nothing needs to be ordered."
            tables.log.warn(row.place, cause, "If there is no alternative, type none.")


def _emission_terms_without_emissions(tables: Tables, problem: Problem) -> None:
    for setting, cell in tables.chosen.cells.items():
        is_set = setting.field in ("emission_price", "emission_cap") and cell.value not in (
            None,
            setting.default,
        )
        if is_set and not problem.has_emissions:
            cause = f"{setting.name} has no effect, as no emissions are given."
            tables.log.warn(cell.place, cause, "Give them in Emissions, Transport or Warehouse.")


def _free_from_without_order_cost(tables: Tables, problem: Problem) -> None:
    for entry in tables.lookup(FREE_FROM).entries:
        supplier = entry.row.at(SUPPLIER)
        costs = (
            one.order_cost for row in problem.deliveries for i, one in enumerate(row) if supplier in (i, None)
        )
        if 0 < entry.value < math.inf and not any(costs):
            cause = "Free from has no effect, as there is no Order cost to waive."
            tables.log.warn(
                entry.cells[0], cause, "Give the delivery charge as an Order cost; trucks are always paid."
            )


def _demand_for_one_article(tables: Tables, problem: Problem) -> None:
    articles, products = tables.names[ARTICLE], tables.names[PRODUCT]
    for value, place, _ in naming_cells(tables.rows(DEMAND), PRODUCT) if len(articles) else ():
        product = products.find(value)
        if product is None or articles.find(value) is None or products.find_first_name(value) is not None:
            continue
        if len({problem.offers[position].article for position in problem.product_offers[product]}) > 1:
            cause = (
                f"{quoted(value)} is an article of {products.spelled[product]},"
                " so any of its others may be bought instead."
            )
            tables.log.warn(
                place,
                cause,
                'If each is a product of its own, read their column as "Product" in the table Columns.',
            )


def _cost_of_capital_without_days(tables: Tables, problem: Problem) -> None:
    cell = tables.chosen.cells.get(COST_OF_CAPITAL)
    is_given = any(tables.lookup(column).by_scope for column in (PAYMENT_DAYS, PAYMENT_TERMS))
    if cell and problem.settings.cost_of_capital and not is_given:
        cause = "Cost of capital has no effect, since no supplier has Payment days."
        tables.log.warn(cell.place, cause, "Add the column Payment days to Suppliers.")
