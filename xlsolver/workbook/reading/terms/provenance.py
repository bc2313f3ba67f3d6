"""Which cells a fact came from."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product as combinations

from xlsolver.problem.terms import Fact, Problem
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Lookup, Scope
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Key

_ALSO = {"demand": ("std_dev", "distribution"), "joint_capacity": ("capacity",)}


class Provenance:
    def __init__(self, tables: Tables, problem: Problem, rule_rows: Sequence[Row]) -> None:
        """`rule_rows` go by `Rule.row`."""
        self._tables, self._problem, self._rule_rows = tables, problem, rule_rows

    def places_of(self, fact: Fact) -> Iterator[Place]:
        if fact.term in ("rule", "written rule"):
            number = (
                self._problem.rules[fact.rule].row
                if fact.term == "rule" and fact.rule is not None
                else fact.rule
            )
            for row in self._rule_rows if number is None else [self._rule_rows[number]]:
                yield from (cell.place for cell in (*row.keys.values(), *row.values.values()))
        places = list(self._cells_of_terms(fact, (fact.term, *_ALSO.get(fact.term, ()))))
        if fact.term == "holding" and not places:
            places += self._cells_of_terms(fact, ("holding_rate", "held_value"))
        yield from places

    def _cells_of_terms(self, fact: Fact, terms: Sequence[str]) -> Iterator[Place]:
        yield from (
            cell.place for setting, cell in self._tables.chosen.cells.items() if setting.field in terms
        )
        for column, lookup in self._tables.lookups.items():
            if column.field in terms and lookup.by_scope:
                yield from self._winning_cells(lookup, fact)

    def _winning_cells(self, lookup: Lookup, fact: Fact) -> Iterator[Place]:
        for scope in self._scopes(lookup, fact):
            entries = lookup.over_periods(*scope)
            for entry in entries if fact.period is None else entries[fact.period : fact.period + 1]:
                yield from entry.cells if entry else ()

    def _scopes(self, lookup: Lookup, fact: Fact) -> Iterable[Scope]:
        if ARTICLE not in lookup.keys:
            return combinations(*(self._meant(key, fact) for key in lookup.keys))
        if fact.term == "joint_capacity":
            return [(supplier, product, None) for supplier, product, _ in self._quoted(fact)]
        is_whole = None not in (fact.supplier, fact.product)
        return self._quoted(fact) or [(fact.supplier, fact.product, fact.article)] * is_whole

    def _quoted(self, fact: Fact) -> set[Scope]:
        """A term of a supplier that does not quote for the product has no bearing on it."""
        problem = self._problem
        positions = (
            range(len(problem.offers)) if fact.product is None else problem.product_offers[fact.product]
        )
        return {
            (offer.supplier, offer.product, offer.article)
            for offer in map(problem.offers.__getitem__, positions)
            if fact.supplier in (offer.supplier, None)
            and fact.period in (offer.period, None)
            and fact.article in (offer.article, None)
        }

    def _meant(self, key: Key, fact: Fact) -> Sequence[int | str | None]:
        """Where the fact leaves a key open, it means every one."""
        names = self._tables.names[key]
        if key not in (SUPPLIER, PRODUCT):
            return names.spelled or [None]
        position = fact.supplier if key is SUPPLIER else fact.product
        return range(len(names)) if position is None else [position]
