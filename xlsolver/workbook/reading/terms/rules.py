"""The award rules."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from xlsolver.problem.rules import incumbents_of
from xlsolver.problem.terms import BUDGETS, SPEND_SHARES, SUPPLIER_COUNTS, Product, Rule, RuleKind, Supplier
from xlsolver.problem.wording import amount, percent
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.keys import is_each, unknown
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import (
    Names,
    did_you_mean,
    is_all,
    name_key,
    quoted,
    some_of,
    text_of,
    word_key,
)
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.periods import Calendar
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure
from xlsolver.workbook.schema.planning import AMOUNT, IN_VARIATION, RULE, RULE_WORDS, RULES
from xlsolver.workbook.schema.supply import SUPPLIERS
from xlsolver.workbook.schema.tenders import SPEND_LIMIT

_KINDS = (
    {word_key(kind.value): kind for kind in RuleKind if kind is not RuleKind.ONLY_USE}
    | {word_key(words): kind for words, kind in RULE_WORDS.items()}
    | {"atleastnsupplier": RuleKind.LEAST_SUPPLIERS, "atmostnsupplier": RuleKind.MOST_SUPPLIERS}
    | dict.fromkeys(("minspend", "minimumspend", "leastspend", "spendcommitment"), RuleKind.LEAST_SPEND)
    | dict.fromkeys(("maxspend", "maximumspend", "mostspend", "spendcap", "spendlimit"), RuleKind.MOST_SPEND)
)
_SPENDS = (RuleKind.LEAST_SPEND, RuleKind.MOST_SPEND)
_SHARES = (RuleKind.LEAST_SHARE, RuleKind.MOST_SHARE, *SPEND_SHARES)
_GROUP_WORDS = ("group", "lot", "category")
_USES = (RuleKind.MUST_USE, RuleKind.NEVER_USE)
_AMOUNTS = {
    **dict.fromkeys(SUPPLIER_COUNTS, Column("The number of suppliers", Kind.WHOLE, "")),
    **dict.fromkeys(_SHARES, Column("A share", Kind.FRACTION, "")),
    **dict.fromkeys(BUDGETS, Column("A budget", Kind.NUMBER, "", measure=Measure.MONEY)),
    **dict.fromkeys(_SPENDS, Column("A spend", Kind.NUMBER, "", measure=Measure.MONEY)),
}
_KEYS_TAKEN: dict[RuleKind, tuple[Key, ...]] = {
    **dict.fromkeys((*SUPPLIER_COUNTS, RuleKind.ONLY_USE), (PRODUCT,)),
    **dict.fromkeys((*_SHARES, *_SPENDS, RuleKind.MUST_USE), (SUPPLIER, PRODUCT)),
    **dict.fromkeys((RuleKind.NEVER_USE, RuleKind.GOODS_BUDGET), (PERIOD, SUPPLIER, PRODUCT)),
    RuleKind.BUDGET: (PERIOD, SUPPLIER),
}


@dataclass(frozen=True)
class Rules:
    rows: list[Row]
    """By `Rule.row`, like `words`."""
    words: list[str]
    rules: tuple[Rule, ...]
    """Those that always hold come first."""
    variation_of: dict[int | None, str]
    """By `Rule.row`, for those that hold only in a variation."""


def read_rules(tables: Restated, suppliers: Sequence[Supplier], products: Sequence[Product]) -> Rules:
    """Each rule once."""
    rows, words, variations = list(tables.rows(RULES)), [], Names()
    stated: dict[str, dict[Rule, Row]] = {"": {}}
    for number, row in enumerate(rows):
        words.append(_in_words(row))
        name = row.get(IN_VARIATION)
        rules = stated.setdefault(
            variations.spelled[variations.add(name)] if name and not is_all(name) else "", {}
        )
        try:
            for rule in _rules_of(tables, row, suppliers, products):
                rules.setdefault(replace(rule, row=number), row)
        except CellError as error:
            tables.log.refuse(
                row.values[RULE].place if RULE in row.values else row.place, error.cause, error.remedy
            )
    for supplier, row, most in _spend_limits(tables):
        stated[""].setdefault(Rule(RuleKind.MOST_SPEND, most, supplier, row=len(rows)), row)
        rows.append(row)
        words.append(f"{SPEND_LIMIT.name} of {suppliers[supplier].name}")
    named = [
        (name, rule)
        for name, rules in stated.items()
        for rule in _with_narrow_budgets_winning(rules, tables.calendar)
    ]
    return Rules(
        rows, words, tuple(rule for _, rule in named), {rule.row: name for name, rule in named if name}
    )


def _spend_limits(tables: Restated) -> Iterator[tuple[int, Row, float]]:
    for supplier in range(len(tables.names[SUPPLIER])) if SPEND_LIMIT in tables.filled[SUPPLIERS] else ():
        entry = tables.lookup(SPEND_LIMIT).over_periods(supplier)[0]
        if entry and entry.value is not None and entry.value < SPEND_LIMIT.default:
            yield supplier, Row({}, {SPEND_LIMIT: Cell(entry.value, entry.cells[0])}), entry.value


def _in_words(row: Row) -> str:
    """Such as "share at most 70% (Acme, Each)"."""
    words, typed = row.get(RULE) or "", row.get(AMOUNT)
    if isinstance(typed, float):
        typed = percent(typed) if "share" in words.lower() and typed <= 1 else amount(typed)
    if typed is not None:
        words = (
            re.sub(r"\bN\b", lambda _: text_of(typed), words)
            if " N " in words
            else f"{words} {text_of(typed)}"
        )
    keys = [text_of(row.keys[key].value) for key in (SUPPLIER, PRODUCT, PERIOD) if key in row.keys]
    return f"{words} ({', '.join(named)})" if (named := [key for key in keys if not is_all(key)]) else words


def _rules_of(
    tables: Restated, row: Row, suppliers: Sequence[Supplier], products: Sequence[Product]
) -> list[Rule]:
    if row.is_damaged or not (scopes := _scopes(tables, row, products)):
        return []
    kind, typed = _kind_and_amount(row)
    count = len(tables.calendar.labels)
    planned = range(max(row.periods.start, 0), min(row.periods.stop, count))
    periods = None if len(planned) == count else tuple(planned)
    if not _keys_fit(tables, row, kind, has_periods=periods is not None):
        return []
    figure = _amount(tables, row, kind, typed)
    if figure is None or not planned:
        return []
    is_each_supplier = kind in BUDGETS and SUPPLIER in row.keys and is_each(row.keys[SUPPLIER].value)
    rules = [
        Rule(kind, float(figure), supplier, product, periods, group=group)
        for supplier in (range(len(suppliers)) if is_each_supplier else [row.at(SUPPLIER)])
        for product, group in scopes
    ]
    return _with_incumbents(tables, row, rules, suppliers, products) if kind is RuleKind.ONLY_USE else rules


def _scopes(tables: Restated, row: Row, products: Sequence[Product]) -> list[tuple[int | None, str]]:
    """The product or the group of each rule that the row makes. Empty once the reason is logged."""
    cell, groups = row.keys.get(PRODUCT), Names()
    if cell is None or (row.at(PRODUCT) is None and is_all(cell.value)):
        return [(None, "")]
    for name in dict.fromkeys(product.group for product in products if product.group):
        groups.also(f"Group {name}", position := groups.add(name))
        groups.also(f"Lot {name}", position)
    group = groups.find(cell.value)
    if (product := row.at(PRODUCT)) is not None:
        if group is not None and [one.group for one in products].count(groups.spelled[group]) > 1:
            cause = f"{quoted(cell.value)} is read as the product, though a group has that name too."
            tables.log.warn(cell.place, cause, f'For the group, type "Group {groups.spelled[group]}".')
        return [(product, "")]
    if group is not None:
        return [(None, groups.spelled[group])]
    if is_each(cell.value):
        return [(product, "") for product in range(len(products)) if product not in tables.made]
    if name_key(cell.value) in (f"each{word}" for word in _GROUP_WORDS):
        if not groups:
            tables.log.refuse(cell.place, "No product has a group.", "Add the column Group to Products.")
        return [(None, name) for name in groups.spelled]
    if not tables.names[PRODUCT].open:
        error = unknown(PRODUCT, cell.value, tables.names[PRODUCT])
        tables.log.refuse(cell.place, error.cause, groups.suggestion(cell.value) + error.remedy)
    return []


def _with_incumbents(
    tables: Restated, row: Row, rules: list[Rule], suppliers: Sequence[Supplier], products: Sequence[Product]
) -> list[Rule]:
    """A line with no incumbent is new, and open to all."""
    rules = [replace(rule, allowed=incumbents_of(suppliers, products, rule)) for rule in rules]
    if not any(rule.allowed for rule in rules):
        raise CellError("No bidder is an incumbent here.", "Name them in the column Incumbent of Products.")
    if left_open := [rule.group or products[rule.product or 0].name for rule in rules if not rule.allowed]:
        cause = f"No bidder is the incumbent of {some_of(left_open)}, so any may win there."
        tables.log.warn(
            row.values[RULE].place, cause, "If one is, name it in the column Incumbent of Products."
        )
    return [rule for rule in rules if rule.allowed]


def _kind_and_amount(row: Row) -> tuple[RuleKind, Cell | None]:
    """A rule such as "at most 2 suppliers" carries its own amount."""
    words, typed = row.get(RULE) or "", row.values.get(AMOUNT)
    inline = re.search(r"\d+(?= ?supplier)", words, re.IGNORECASE)
    kind = _KINDS.get(word_key(words.replace(inline[0], "N") if inline else words))
    if kind is None:
        # A loose likeness would offer "at most N suppliers" for "min suppliers".
        remedy = f"{did_you_mean(words, RULE_WORDS, likeness=0.8)}Use one of: {', '.join(RULE_WORDS)}."
        raise CellError(f"{quoted(words)} is not a rule." if words else "This row names no rule.", remedy)
    if inline and typed and name_key(typed.value) != inline[0]:
        cause = f"The rule says {inline[0]}, but its Amount is {quoted(typed.value)}."
        raise CellError(cause, "Clear the Amount.")
    return kind, Cell(inline[0], row.values[RULE].place) if inline else typed


def _keys_fit(tables: Restated, row: Row, kind: RuleKind, has_periods: bool) -> bool:
    words = quoted(row.get(RULE))
    if kind in _USES and row.at(SUPPLIER) is None:
        raise CellError(f"The rule {words} names no supplier.", "Type one in its Supplier column.")
    given = {
        PERIOD: has_periods,
        SUPPLIER: row.at(SUPPLIER) is not None,
        PRODUCT: PRODUCT in row.keys and not is_all(row.keys[PRODUCT].value),
    }
    extra = [key for key in given if given[key] and key not in _KEYS_TAKEN[kind]]
    for key in extra:
        cause = f"The rule {words} cannot be confined to a {key.name.lower()}."
        tables.log.refuse(row.keys[key].place, cause, "Clear this cell.")
    return not extra


def _amount(tables: Restated, row: Row, kind: RuleKind, typed: Cell | None) -> float | None:
    words = row.get(RULE)
    if kind not in _AMOUNTS:
        if typed:
            raise CellError(
                f"The rule {quoted(words)} takes no Amount.", "Clear it, or choose a rule on shares."
            )
        return 0.0
    if typed is None:
        raise CellError(f"The rule {quoted(words)} has no Amount.", "Type one beside it.")
    return tables.parse(typed, _AMOUNTS[kind], row)


def _with_narrow_budgets_winning(rules: dict[Rule, Row], calendar: Calendar) -> dict[Rule, Row]:
    """As in every table, the budget for period 3 wins over that for 1-4. Other rules all hold together."""
    # Past periods count, so that the wider band is still the wider one when only its end is left.
    known = range(-calendar.past, len(calendar.labels))
    budgets: dict[tuple, list[set[int]]] = {}
    covered = {
        rule: set(filter(row.periods.__contains__, known))
        for rule, row in rules.items()
        if rule.kind in BUDGETS
    }
    for rule, periods in covered.items():
        budgets.setdefault((rule.kind, rule.supplier, rule.product), []).append(periods)
    result = {}
    for rule, row in rules.items():
        alike = budgets.get((rule.kind, rule.supplier, rule.product), [])
        if narrower := [other for other in alike if other < covered[rule]]:
            left = covered[rule].difference(*narrower)
            rule = replace(rule, periods=tuple(sorted(period for period in left if period >= 0)))
        if rule.periods != ():
            result[rule] = row
    return result
