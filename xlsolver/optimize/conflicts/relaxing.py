"""The terms that a problem has, each known by its `Fact`, and the problem without some of them."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from xlsolver.optimize.conflicts.terms import TERMS
from xlsolver.problem.rules import periods_of
from xlsolver.problem.term_records import Keys, revised, term_records
from xlsolver.problem.terms import BANS, BUDGETS, Delivery, Fact, Problem


def stated(problem: Problem, names: Collection[str]) -> dict[Fact, Any]:
    """The values of these terms, wherever lifting them would change anything."""
    found = {}
    for owner in dict.fromkeys(TERMS[name].owner for name in names):
        own = [(name, TERMS[name]) for name in names if TERMS[name].owner is owner]
        for record, keys in term_records(problem, owner):
            if owner is Delivery and keys[:2] not in problem.delivery_offers:
                continue
            for name, term in own:
                if term.lift(value := getattr(record, name)) != value:
                    fact = Fact(name, *keys, article=getattr(record, "article", "") or None)
                    spanned: dict[str, Any] = dict.fromkeys(term.spans)
                    found[fact._replace(**spanned)] = value
    return found


def restrictions(problem: Problem) -> list[Fact]:
    """A "prices" fact is a first tier that acts as a minimum order; "alternative_cost" is the lack of one."""
    found = list(stated(problem, [name for name, term in TERMS.items() if not term.is_circumstance]))
    for position, rule in enumerate(problem.rules):
        periods = periods_of(problem, rule) if rule.kind in BUDGETS else [None]
        found += (Fact("rule", period, rule=position) for period in periods)
    return sorted(found, key=lambda fact: (fact.term, fact.product or 0, -(fact.period or 0)))


def circumstances(problem: Problem) -> list[Fact]:
    return list(stated(problem, [name for name, term in TERMS.items() if term.is_circumstance]))


def without(problem: Problem, lifted: Iterable[Fact]) -> Problem:
    by_owner: dict[type, dict[Keys, list[Fact]]] = defaultdict(lambda: defaultdict(list))
    rules = set()
    for fact in lifted:
        if fact.term == "rule":
            rules.add((fact.rule, fact.period))
        else:
            by_owner[TERMS[fact.term].owner][fact.period, fact.supplier, fact.product].append(fact)
    for owner, facts in by_owner.items():
        problem = revised(problem, owner, partial(_lift_facts, facts))
    return replace(
        problem,
        rules=tuple(
            replace(rule, periods=tuple(t for t in periods_of(problem, rule) if (i, t) not in rules))
            if rule.kind in BUDGETS
            else rule
            for i, rule in enumerate(problem.rules)
            if (i, None) not in rules
        ),
    )


def without_any(problem: Problem, names: Collection[str]) -> Problem:
    return without(problem, stated(problem, names))


def _lift_facts(facts: dict[Keys, list[Fact]], record: Any, keys: Keys) -> Any:
    changes = {
        fact.term: TERMS[fact.term].lift(getattr(record, fact.term))
        for fact in (*facts.get(keys, ()), *facts.get((None, *keys[1:]), ()))
        if fact.article is None or fact.article == record.article
    }
    return replace(record, **changes) if changes else record


def only(problem: Problem, product: int) -> Problem:
    """One product with its own terms and rules, and nothing that it shares with others."""
    alone = replace(
        problem,
        products=(problem.products[product],),
        offers=tuple(replace(problem.offers[i], product=0) for i in problem.product_offers[product]),
        needs=tuple((needs[product],) for needs in problem.needs),
        rules=tuple(replace(problem.rules[i], product=0) for i in own_rules(problem, product)),
    )
    return without_any(alone, [name for name, term in TERMS.items() if not term.is_by_product])


def own_rules(problem: Problem, product: int) -> list[int]:
    return [
        position
        for position, rule in enumerate(problem.rules)
        if rule.product == product or (rule.kind in BANS and rule.covers(product, problem.products[product]))
    ]
