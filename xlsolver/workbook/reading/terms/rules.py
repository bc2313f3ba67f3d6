"""The award rules."""

import re
from dataclasses import replace

from xlsolver.problem.terms import BUDGETS, Rule, RuleKind
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.keys import is_each
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import did_you_mean, name_key, quoted, word_key
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.periods import Calendar
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure
from xlsolver.workbook.schema.planning import AMOUNT, RULE, RULE_WORDS, RULES

_KINDS = (
    {word_key(kind.value): kind for kind in RuleKind}
    | {word_key(words): kind for words, kind in RULE_WORDS.items()}
    | {"atleastnsupplier": RuleKind.LEAST_SUPPLIERS, "atmostnsupplier": RuleKind.MOST_SUPPLIERS}
    | dict.fromkeys(("minspend", "minimumspend", "leastspend", "spendcommitment"), RuleKind.LEAST_SPEND)
    | dict.fromkeys(("maxspend", "maximumspend", "mostspend", "spendcap", "spendlimit"), RuleKind.MOST_SPEND)
)
_SPENDS = (RuleKind.LEAST_SPEND, RuleKind.MOST_SPEND)
_COUNTS = (RuleKind.LEAST_SUPPLIERS, RuleKind.MOST_SUPPLIERS)
_SHARES = (RuleKind.LEAST_SHARE, RuleKind.MOST_SHARE)
_USES = (RuleKind.MUST_USE, RuleKind.NEVER_USE)
_AMOUNTS = {
    **dict.fromkeys(_COUNTS, Column("The number of suppliers", Kind.WHOLE, "")),
    **dict.fromkeys(_SHARES, Column("A share", Kind.FRACTION, "")),
    **dict.fromkeys(BUDGETS, Column("A budget", Kind.NUMBER, "", measure=Measure.MONEY)),
    **dict.fromkeys(_SPENDS, Column("A spend", Kind.NUMBER, "", measure=Measure.MONEY)),
}
_KEYS_TAKEN: dict[RuleKind, tuple[Key, ...]] = {
    **dict.fromkeys(_COUNTS, (PRODUCT,)),
    **dict.fromkeys((*_SHARES, *_SPENDS, RuleKind.MUST_USE), (SUPPLIER, PRODUCT)),
    **dict.fromkeys((RuleKind.NEVER_USE, RuleKind.GOODS_BUDGET), (PERIOD, SUPPLIER, PRODUCT)),
    RuleKind.BUDGET: (PERIOD, SUPPLIER),
}


def read_rules(tables: Restated) -> dict[Rule, Row]:
    """Each rule once, with the row that states it."""
    rules: dict[Rule, Row] = {}
    for row in tables.rows(RULES):
        try:
            rules |= {rule: row for rule in _rules_of(tables, row) if rule not in rules}
        except CellError as error:
            tables.log.refuse(
                row.values[RULE].place if RULE in row.values else row.place, error.cause, error.remedy
            )
    return _with_narrow_budgets_winning(rules, tables.calendar)


def _rules_of(tables: Restated, row: Row) -> list[Rule]:
    if row.is_damaged:
        return []
    kind, typed = _kind_and_amount(row)
    count = len(tables.calendar.labels)
    planned = range(max(row.periods.start, 0), min(row.periods.stop, count))
    periods = None if len(planned) == count else tuple(planned)
    if not _keys_fit(tables, row, kind, has_periods=periods is not None):
        return []
    amount = _amount(tables, row, kind, typed)
    if amount is None or not planned:
        return []
    products = range(len(tables.names[PRODUCT])) if _is_for_each_product(row) else [row.at(PRODUCT)]
    is_each_supplier = kind in BUDGETS and SUPPLIER in row.keys and is_each(row.keys[SUPPLIER].value)
    suppliers = range(len(tables.names[SUPPLIER])) if is_each_supplier else [row.at(SUPPLIER)]
    return [
        Rule(kind, float(amount), supplier, product, periods)
        for supplier in suppliers
        for product in products
    ]


def _is_for_each_product(row: Row) -> bool:
    return PRODUCT in row.keys and row.at(PRODUCT) is None and is_each(row.keys[PRODUCT].value)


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
        PRODUCT: row.at(PRODUCT) is not None or _is_for_each_product(row),
    }
    extra = [key for key in given if given[key] and key not in _KEYS_TAKEN[kind]]
    for key in extra:
        cause = f"The rule {words} cannot be confined to a {key.name.lower()}."
        tables.log.refuse(row.keys[key].place, cause, "Clear this cell.")
    return not extra


def _amount(tables: Restated, row: Row, kind: RuleKind, typed: Cell | None) -> float | None:
    words = row.get(RULE)
    if kind in _USES:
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
