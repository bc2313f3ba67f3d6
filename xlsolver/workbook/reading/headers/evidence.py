"""Whether the cells under a header bear out what it seems to mean."""

from contextlib import suppress
from itertools import islice

from xlsolver.workbook.cells import Fault, Place, Value
from xlsolver.workbook.reading.headers.columns import Columns, is_number
from xlsolver.workbook.reading.headers.header_rows import Spot
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.dates import is_in_either_order, moment_of
from xlsolver.workbook.reading.values.given import amount_and_given
from xlsolver.workbook.reading.values.labels import (
    ALIAS,
    GUESSED,
    TOLD,
    Meaning,
    is_among,
    meaning,
    meanings,
    plain_words,
    typed_header,
)
from xlsolver.workbook.reading.values.names import is_all, quoted, text_of, word_key
from xlsolver.workbook.reading.values.parsing import STATES, Cell, parse, says_nothing, tier_start
from xlsolver.workbook.reading.values.units import PACKAGES, PIECE, unit_of
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure
from xlsolver.workbook.schema.quoting import ACTIVE, CONTENTS, UNIT
from xlsolver.workbook.schema.spellings import TELLING
from xlsolver.workbook.schema.supply import (
    DISCOUNT,
    FROM_QUANTITY,
    MINIMUM_ORDER,
    PACK_SIZE,
    PRICES,
    REBATE_DISCOUNT,
    UNIT_PRICE,
)

_SAMPLE = 200
_ARTICLE_IDS = "sku|variant id, manufacturer product id"


def is_borne_out(columns: Columns, spot: Spot, meant: Meaning) -> bool:
    part, table = meant.part, columns.table
    is_ours = meant.rank <= ALIAS and part in table.parts
    if meant.rank == TOLD:
        return True
    if is_ours and part not in (DISCOUNT, REBATE_DISCOUNT):
        # Over dates, "From" is where a price starts to hold.
        return part is not FROM_QUANTITY or not any(map(moment_of, columns.bodies.get(spot.column, [])[:1]))
    if part is FROM_QUANTITY and columns.has_tiers:
        return False
    if not is_ours and _runs_across(columns, spot, meant):
        return False
    body = list(islice(dict.fromkeys(columns.bodies.get(spot.column, [])), _SAMPLE))
    if isinstance(part, Key):
        return meant.rank < GUESSED or _is_key(columns, spot, part, body)
    if part in (DISCOUNT, REBATE_DISCOUNT):
        # Over numbers, "Discount" is a share off the price.
        return not columns.has_numbers(spot.column)
    said = [value for value in body if not says_nothing(value, part)]
    fitting = sum(_fits(value, part) for value in said)
    if meant.rank < GUESSED:
        return 2 * fitting >= len(said) or part is table.main
    return bool(said) and fitting == len(said) and _is_guessed_rightly(columns, spot, part, said)


def _runs_across(columns: Columns, spot: Spot, meant: Meaning) -> bool:
    """In appendix form a name is a name, even if it reads like a header: Lead beside Copper and Zinc."""
    table = columns.table
    if table.main is None or table.main in columns.found or columns.has_tiers:
        return False
    keys = [key for key in table.keys if key not in columns.found]
    if any(columns.knows(key, spot.value) for key in keys if key is not PERIOD):
        return True
    others = [one.own.value for one in columns.headings.values() if not meanings(one.own.value, table)]
    if meant.part is table.main:
        return any(columns.knows(key, one) for one in others for key in keys)
    is_wide = others and all(
        meaning(one.own.value, table) is not table.main for one in columns.headings.values()
    )
    is_one_word = (
        meant.rank > ALIAS and text_of(spot.value).istitle() and len(plain_words(text_of(spot.value))) == 1
    )
    may_be_a_product = table is PRICES and PRODUCT in keys and columns.has_numbers(spot.column)
    return bool(is_wide) and is_one_word and may_be_a_product and isinstance(meant.part, Column)


def _fits(value: Value, column: Column) -> bool:
    if column.kind in (Kind.NUMBER, Kind.FRACTION):
        if (
            column.measure is Measure.NONE
            and not column.per_period
            and amount_and_given(text_of(value))[1].unit
        ):
            return False
        is_tier = column in (FROM_QUANTITY, MINIMUM_ORDER) and tier_start(text_of(value)) is not None
        is_word = bool(column.unlimited) and text_of(value).lower() in (column.unlimited, "unlimited")
        return is_number(value) or isinstance(value, Fault) or is_tier or is_word
    if column.kind is Kind.DURATION and is_number(value):
        return True
    with suppress(CellError):
        parse(Cell(value, Place("", 1, 1)), column, number_format=lambda _: "")
        return True
    return isinstance(value, Fault) or is_in_either_order(value)


def is_id_beside_name(header: Value, other: Value) -> bool:
    """Then rows with the same name and two IDs are two things."""
    ends = [plain_words(typed_header(one))[-1:] for one in (header, other)]
    return ends[0] == ["id"] and ends[1] in (["name"], ["description"]) and not is_among(header, _ARTICLE_IDS)


def are_suppliers_codes(columns: Columns, codes: Spot, names: Spot) -> bool:
    """Whether an SKU is the supplier's article: no two suppliers share one, though they share products."""
    supplier = columns.found.get(SUPPLIER)
    if supplier is None or ARTICLE in columns.found or ARTICLE not in columns.table.more_keys:
        return False
    has_one_supplier = columns.determines([codes.column], supplier.column)
    is_contested = not columns.determines([names.column], supplier.column)
    return (
        is_among(codes.value, "sku id?")
        and has_one_supplier
        and is_contested
        and columns.determines([codes.column], names.column)
    )


def _is_key(columns: Columns, spot: Spot, key: Key, body: list[Value]) -> bool:
    found = columns.found
    if key is ARTICLE:
        # A code that differs within one product is the supplier's. So is a packaging, within one supplier.
        within = (SUPPLIER, PRODUCT) if is_among(spot.value, "packaging, variant id?") else (PRODUCT,)
        named = [found[one].column for one in within if one in found]
        if PRODUCT not in found or is_id_beside_name(spot.value, found[PRODUCT].value):
            return False
        is_odoo = is_among(found[PRODUCT].value, TELLING[PRODUCT]) and is_among(spot.value, "product id")
        return (is_odoo and "code" in text_of(spot.value)) or not columns.determines(named, spot.column)
    if key in found:
        return True
    names = columns.names[key]
    if len(names):
        return any(names.find(value) is not None for value in body if not is_all(value))
    if columns.table is PRICES and UNIT_PRICE not in found and SUPPLIER in found:
        # The products run across, unless the price stands in tiers.
        return columns.has_tiers and not any(one.group for one in columns.headings.values())
    return (bool(body) and columns.table in (PRICES, PRODUCTS)) or columns.table.adds_up


def _is_guessed_rightly(columns: Columns, spot: Spot, column: Column, body: list[Value]) -> bool:
    found = columns.found
    if column is ACTIVE:
        return all(word_key(value) in STATES for value in body)
    if column.kind is Kind.DATE:
        return not any(map(is_number, body))
    if column is FROM_QUANTITY:
        named = [found[key].column for key in (PERIOD, SUPPLIER, PRODUCT) if key in found]
        continues = any(
            spot.column in line and found[UNIT_PRICE].column in line and line.keys().isdisjoint(named)
            for line in (columns.lines.values() if UNIT_PRICE in found else ())
        )
        is_band = not all(map(is_number, body))
        return UNIT_PRICE in found and (is_band or continues or not columns.determines(named, spot.column))
    if column is UNIT:
        units = [unit_of(value) for value in body]
        return all(one.known and (one.base == PIECE or one.amount > 1) for one in units)
    if column not in (CONTENTS, PACK_SIZE):
        return True
    for_a_pack, is_sure = _price_is_for_a_pack(columns)
    if for_a_pack != (column is CONTENTS):
        return False
    if not is_sure and set(body) != {1.0} and spot.column not in columns.doubtful:
        how, other = ("a whole pack", PACK_SIZE) if for_a_pack else ("one piece", CONTENTS)
        cause = f"{quoted(spot.value)} is read as {column.name}, with each price for {how}."
        columns.warn(spot, cause, f'If that is wrong, read it as "{other.name}" in the table Columns.')
    return True


def _price_is_for_a_pack(columns: Columns) -> tuple[bool, bool]:
    """Also whether the list itself says so."""
    price, unit = columns.found.get(UNIT_PRICE), columns.found.get(UNIT)
    if price is None:
        return False, columns.table is not PRICES
    per = next((one.given.unit for one in meanings(price.value, PRICES)), None)
    units = {text_of(one) for one in columns.bodies.get(unit.column, [])} if unit else set()
    named = [per] if per else [unit_of(text) for text in units if text.isalpha()]
    if any(one.base in PACKAGES for one in named):
        return True, True
    if named and all(one.base == PIECE for one in named):
        return False, True
    return not is_among(price.value, "unit price|cost, price|cost each|ea"), False
