"""The WhatIf table: named variations of the problem."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from xlsolver.analysis.changes import Change, Revise, changed, scaled, set_to, with_std_dev
from xlsolver.problem import wording
from xlsolver.problem.task import Variation
from xlsolver.problem.terms import Problem, Rule
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.times import ADD_LENGTH
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.terms.demand import amount_of
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import did_you_mean, is_all, quoted, word_key
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.analyses import CHANGE_BY, DEMAND_SHAPE, INPUT, SET_TO, VARIATION, WHAT_IF
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import ALTERNATIVE_COST, DISTRIBUTION, QUANTITY_NEEDED, STD_DEV
from xlsolver.workbook.schema.parts import Column, Kind
from xlsolver.workbook.schema.settings import HOLDING_RATE
from xlsolver.workbook.schema.supply import REBATE
from xlsolver.workbook.schema.variable import AVAILABLE, VARIABLES, Variable

_NAMES = {
    word_key(label_of(alias).words): name
    for name, one in VARIABLES.items()
    for alias in (*one.column.aliases, name)
}


class _RowError(ValueError):
    def __init__(self, place: Place, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)


def read_variations(
    tables: Restated, problem: Problem, rules: Mapping[str, Sequence[Rule]], rule_words: Sequence[str]
) -> tuple[Variation, ...]:
    """`rules` are by the variation's name. One that WhatIf names too has both its changes and its rules."""
    names = tables.names[VARIATION]
    added = {names.spelled[names.add(name)]: own for name, own in rules.items()}
    return tuple(
        _with_rules(_variation(tables, problem, name, rows), added.get(name, ()), rule_words)
        for name, rows in _rows_by_name(tables, list(added)).items()
    )


def _with_rules(variation: Variation, rules: Sequence[Rule], rule_words: Sequence[str]) -> Variation:
    if not rules:
        return variation

    def build() -> Problem:
        problem = variation.build()
        return replace(problem, rules=(*problem.rules, *rules))

    phrases = dict.fromkeys(f"Rule: {rule_words[rule.row or 0]}" for rule in rules)
    return Variation(variation.name, "; ".join(filter(None, (variation.changes, *phrases))), build)


def _rows_by_name(tables: Restated, with_rules: list[str]) -> dict[str, list[Row]]:
    """A blank name continues the variation above, and All is a part of every variation."""
    named: list[tuple[str | None, Row]] = []
    for row in tables.rows(WHAT_IF):
        if VARIATION in row.keys:
            named.append((row.at(VARIATION), row))
        elif named:
            named.append((named[-1][0], row))
        elif WHAT_IF not in tables.unreadable:
            tables.log.refuse(row.place, "This row names no variation.", "Type a name under Variation.")
    names = dict.fromkeys([*(name for name, _ in named if name is not None), *with_rules]) or (
        ["All"] if named else []
    )
    return {name: [row for own, row in named if own in (name, None)] for name in names}


def _variation(tables: Restated, problem: Problem, name: str, rows: list[Row]) -> Variation:
    changes, phrases, shares = [], [], []
    for row, *others in _one_list_for_each_change(rows):
        try:
            input_name = _input_of(row)
            variable = VARIABLES[input_name]
            _check_cells(row, input_name, variable)
            _check_it_can_act(tables, problem, row, variable.column)
            if revision := _revision(tables, [row, *others], input_name, variable.column):
                revise, how = revision
                changes.append(
                    Change(
                        variable.owner, variable.field, revise, row.periods, row.at(SUPPLIER), row.at(PRODUCT)
                    )
                )
                subject = "Offers" if variable.column is AVAILABLE else input_name
                phrases.append(f"{subject}{_scope(problem, row)} {how}")
                shares += [row] if variable.column.kind is Kind.FRACTION else []
        except _RowError as error:
            tables.log.refuse(*error.args)
    build = partial(changed, problem, changes)
    if shares and (cause := _past_the_whole(build())) and not _past_the_whole(problem):
        cell = shares[-1].values.get(CHANGE_BY) or shares[-1].values[SET_TO]
        tables.log.refuse(
            cell.place, f"In the variation {quoted(name)}, {cause}.", "Make the change smaller."
        )
    return Variation(name, "; ".join(phrases), build)


def _one_list_for_each_change(rows: list[Row]) -> Iterator[list[Row]]:
    """Rows that state a demand for the same keys are its outcomes. A damaged one has been reported."""
    lists: dict[object, list[Row]] = {}
    for row in rows:
        is_outcome = CHANGE_BY not in row.values and any(column in row.values for column in DEMAND_SHAPE)
        key = (word_key(row.get(INPUT) or ""), row.periods, row.at(SUPPLIER), row.at(PRODUCT))
        lists.setdefault(key if is_outcome else row, []).append(row)
    return (rows for rows in lists.values() if not any(row.is_damaged for row in rows))


def _input_of(row: Row) -> str:
    if INPUT not in row.values:
        raise _RowError(
            row.place, "This row names no input.", "Type what changes under Input, such as Demand."
        )
    typed = row.get(INPUT)
    if name := _NAMES.get(word_key(label_of(typed).words)):
        return name
    remedy = f"{did_you_mean(typed, VARIABLES)}Use one of: {', '.join(sorted(VARIABLES))}."
    raise _RowError(row.values[INPUT].place, f"{quoted(typed)} is not an input that can be varied.", remedy)


def _check_cells(row: Row, name: str, variable: Variable) -> None:
    for key in (PERIOD, SUPPLIER, PRODUCT):
        if (cell := row.keys.get(key)) and key not in variable.keys and not is_all(cell.value):
            raise _RowError(cell.place, f"{name} does not go by {key.name.lower()}.", "Clear this cell.")
    shape = [column for column in DEMAND_SHAPE if column in row.values]
    if shape and (variable.column is not QUANTITY_NEEDED or CHANGE_BY in row.values):
        cause = f"{shape[0].name} is only for a row that sets a new Demand."
        raise _RowError(row.values[shape[0]].place, cause, "Clear this cell.")
    if CHANGE_BY in row.values and SET_TO in row.values:
        raise _RowError(
            row.values[SET_TO].place, "This row has both Change by and Set to.", "Clear one of them."
        )
    if not (shape or CHANGE_BY in row.values or SET_TO in row.values):
        raise _RowError(
            row.values[INPUT].place,
            f"This row does not say how {name} changes.",
            "Fill in Change by or Set to.",
        )


def _check_it_can_act(tables: Restated, problem: Problem, row: Row, column: Column) -> None:
    if column is HOLDING_RATE and tables.calendar.days is None:
        raise _RowError(row.place, "Holding rate needs the length of a period.", ADD_LENGTH)
    if column is REBATE:
        suppliers = [i for i in range(len(problem.suppliers)) if row.at(SUPPLIER) in (i, None)]
        if not any(problem.suppliers[i].rebate or problem.deliveries[0][i].rebate for i in suppliers):
            raise _RowError(
                row.place, "There is no rebate to change.", "Give its tiers in the table Rebates."
            )


def _revision(tables: Restated, rows: list[Row], name: str, column: Column) -> tuple[Revise, str] | None:
    """What happens to a value, and that in words. None once the reason is logged."""
    if CHANGE_BY in rows[0].values:
        return _relative(rows[0], name, column)
    if column is QUANTITY_NEEDED:
        return _new_demand(tables, rows)
    value = tables.parse(_with_unit_of_input(rows[0], column), column, rows[0])
    if value is None:
        return None
    if column is AVAILABLE:
        return (lambda capacity: capacity if value else 0.0), "available" if value else "not available"
    how = f"set to {_shown(value, column)}"
    if column is STD_DEV:
        return partial(with_std_dev, std_dev=value), how
    return partial(set_to, new=None if column is ALTERNATIVE_COST and math.isinf(value) else value), how


def _with_unit_of_input(row: Row, column: Column) -> Cell:
    """As in "Lead time (days)"."""
    given, _ = given_in(label_of(row.get(INPUT)).unit, is_time=column.kind is Kind.DURATION)
    return row.values[SET_TO]._replace(given=given)


def _relative(row: Row, name: str, column: Column) -> tuple[Revise, str]:
    change, place, _ = row.values[CHANGE_BY]
    if column.kind not in (Kind.NUMBER, Kind.FRACTION):
        raise _RowError(place, f"{name} cannot change by a percentage.", "Type its new value under Set to.")
    if column.positive and change == -1:
        raise _RowError(place, f"{name} cannot fall to 0.", "Make the change smaller.")
    how = f"{'up' if change >= 0 else 'down'} {wording.percent(abs(change))}"
    if column is STD_DEV:
        return (lambda demand: with_std_dev(demand, demand.std_dev * (1 + change))), how
    return partial(scaled, factor=1 + change), how


def _new_demand(tables: Restated, rows: list[Row]) -> tuple[Revise, str] | None:
    def as_in_demand_table(row: Row) -> Row:
        values = {column: cell for column, cell in row.values.items() if column in DEMAND_SHAPE}
        if cell := row.values.get(SET_TO):
            values[QUANTITY_NEEDED] = cell._replace(value=tables.parse(cell, QUANTITY_NEEDED, row))
        elif values.keys() <= {STD_DEV, DISTRIBUTION}:
            raise _RowError(row.place, "This demand has no mean.", "Type it under Set to.")
        return replace(row, values=values)

    demand = amount_of([as_in_demand_table(row) for row in rows], tables.log)
    if demand is None:
        return None
    mean, std_dev = wording.amount(demand.mean), wording.amount(demand.std_dev)
    how = f"set to a mean of {mean} with a std dev of {std_dev}" if demand.std_dev else f"set to {mean}"
    return partial(set_to, new=demand), how


def _shown(value: Any, column: Column) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if math.isinf(value):
        return column.unlimited
    return wording.percent(value) if column.kind is Kind.FRACTION else wording.amount(value)


def _scope(problem: Problem, row: Row) -> str:
    """Such as " of P2 at S1 in period 3"."""
    words = ""
    if (product := row.at(PRODUCT)) is not None:
        words += f" of {problem.products[product].name}"
    if (supplier := row.at(SUPPLIER)) is not None:
        words += f" at {problem.suppliers[supplier].name}"
    periods = [period for period in range(len(problem.periods)) if period in row.periods]
    if 0 < len(periods) < len(problem.periods):
        first, last = wording.when(problem, periods[0]), wording.when(problem, periods[-1])
        words += f" in {first}" if first == last else f" from {first} to {last}"
    return words


def _past_the_whole(problem: Problem) -> str:
    for offer in problem.offers:
        if offer.reject_rate + offer.late_rate > 1 + 1e-9:
            return f"the reject and late rates of {wording.order(problem, offer)} add up to more than 100%"
    names = (product.name for product in problem.products if product.service_level > 1)
    return next((f"the service level of {name} is above 100%" for name in names), "")
