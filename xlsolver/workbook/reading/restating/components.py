"""Which product each row of Recipes takes, and in which unit."""

from collections import defaultdict
from collections.abc import Sequence

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.made_goods import position_of
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import nearest, quoted, some_of, text_of
from xlsolver.workbook.reading.values.units import Unit, unit_of
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.quoting import UNIT
from xlsolver.workbook.schema.recipes import COMPONENT, PARENT, QUANTITY_IN_PARENT, RECIPES
from xlsolver.workbook.schema.supply import PRICES

_NOT_BOUGHT, _BOUGHT = "It is not bought", "It must be bought"
_READY, _MADE = "It is bought ready", "It is made from its recipe"
_TRADE_UNITS = {
    **dict.fromkeys(("mg", "g", "kg"), "kg"),
    **dict.fromkeys(("ml", "cl", "dl", "litre"), "litre"),
    **dict.fromkeys(("mm", "cm", "m"), "m"),
    **dict.fromkeys(("oz", "lb"), "lb"),
    **dict.fromkeys(("inch", "ft"), "ft"),
}
"""What is bought by the kilogram is cooked by the gram."""


def find_components(tables: Tables) -> set[int]:
    """Each row gets its component as its product, and its parent's position. Gives what is made."""
    products, unknown = tables.names[PRODUCT], defaultdict(list)
    firsts = {position_of(products, row, PARENT): row for row in reversed(tables.rows(RECIPES))}
    priced = {row.at(PRODUCT) for row in tables.rows(PRICES)} if firsts else set()
    bought = {
        one for one, row in firsts.items() if one is not None and one in priced and not _is_made(tables, row)
    }
    tables.keep(
        RECIPES, (row for row in tables.rows(RECIPES) if position_of(products, row, PARENT) not in bought)
    )
    for row in tables.rows(RECIPES):
        row.scope[PRODUCT] = position_of(products, row, COMPONENT)
        blank = next((key for key in (PARENT, COMPONENT) if row.at(key) is None), None)
        if blank or QUANTITY_IN_PARENT not in row.values:
            lacking = (blank or QUANTITY_IN_PARENT).name
            tables.log.refuse(
                row.place, f"This row of a recipe has no {lacking}.", "Type it, or delete the row."
            )
            row.scope[PRODUCT] = None
        elif row.at(PRODUCT) is None:
            unknown[row.at(COMPONENT)].append(row)
        row.scope[PARENT] = position_of(products, row, PARENT)
    for name, rows in unknown.items():
        meant = _meant_by(tables, name, rows)
        for row in rows:
            row.scope[PRODUCT] = meant
    tables.keep(RECIPES, (row for row in tables.rows(RECIPES) if row.at(PRODUCT) is not None))
    return {parent for parent in firsts.keys() - bought if parent is not None}


def _is_made(tables: Tables, row: Row) -> bool:
    name, places = row.at(PARENT), [row.keys[PARENT].place]
    text = f"{name} has both a price and a recipe. Do you buy it, or its components?"
    about, options = (RECIPES.name, "bought or made", name), (_READY, _MADE)
    return tables.log.ask(about, RECIPES.name, places, text, options, products=[name]) == _MADE


def _meant_by(tables: Tables, name: str, rows: Sequence[Row]) -> int | None:
    """Water and labour are in recipes, and so are slips of the pen."""
    products, places = tables.names[PRODUCT], [row.keys[COMPONENT].place for row in rows]
    near, parents = nearest(name, products.spelled, 0.6), [text_of(row.keys[PARENT].value) for row in rows]
    options = [_NOT_BOUGHT, *([f"It is {near}"] if near else []), _BOUGHT]
    text = f"{quoted(name)} goes into {some_of(parents)}, but has no price and no recipe. What is it?"
    answer = tables.log.ask((RECIPES.name, "component", name), RECIPES.name, places, text, options, share=0)
    if answer == _BOUGHT:
        tables.log.refuse(places[0], f"{quoted(name)} must be bought, but has no price.", "Add it to Prices.")
    elif answer == _NOT_BOUGHT:
        for place in places:
            tables.log.record("left out", RECIPES.name, place, f"Component {quoted(name)}", "not bought")
    return products.find(near) if near and answer not in (_BOUGHT, _NOT_BOUGHT) else None


def settle_units(tables: Tables, own: list[Unit | None]) -> None:
    """A recipe's 200 g must not become 200 of whatever the price is for. Fills in `own`."""
    measured: dict[int, dict[str, Row]] = defaultdict(dict)
    for row in tables.rows(RECIPES):
        unit = row.values[QUANTITY_IN_PARENT].given.unit or row.get(UNIT)
        if unit and unit.base in _TRADE_UNITS and own[row.at(PRODUCT)] is None:
            measured[row.at(PRODUCT)].setdefault(unit.base, row)
    for product, rows in measured.items():
        name, options = tables.names[PRODUCT].spelled[product], [_TRADE_UNITS[next(iter(rows))], *rows]
        answer: str | None = options[0]
        if len(options := list(dict.fromkeys(options))) > 1:
            text = (
                f"Recipes take {name} in {' and '.join(rows)}, and it has no Unit of its own."
                " What are its price, stock and recipe for?"
            )
            places = [row.values[QUANTITY_IN_PARENT].place for row in rows.values()]
            about = (RECIPES.name, "unit", name)
            answer = tables.log.ask(about, RECIPES.name, places, text, options, products=[name])
        own[product] = unit_of(answer or options[0])
