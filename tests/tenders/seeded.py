"""Seeded tenders small enough to try every award."""

import math
from dataclasses import replace
from random import Random

from tests.optimize import brute_force
from tests.problems import offer, problem, tiers
from xlsolver.problem.terms import Rule, RuleKind

GROUPS = {0: "A", 1: "A", 2: "B"}


def award_rule(dice, suppliers):
    kind, supplier = dice.choice(list(RuleKind)), dice.randrange(suppliers)
    scope = dice.choice([{"group": "A"}, {"group": "A"}, {}, {"product": 2}])
    share, either = dice.choice([0.3, 0.5, 0.7]), dice.choice([None, supplier])
    return {
        RuleKind.LEAST_SUPPLIERS: Rule(kind, 2, **scope),
        RuleKind.MOST_SUPPLIERS: Rule(kind, 1, **scope),
        RuleKind.LEAST_SHARE: Rule(kind, share, supplier, **scope),
        RuleKind.MOST_SHARE: Rule(kind, share, either, **scope),
        RuleKind.LEAST_SPEND_SHARE: Rule(kind, share, supplier, **scope),
        RuleKind.MOST_SPEND_SHARE: Rule(kind, share, either, **scope),
        RuleKind.MUST_USE: Rule(kind, supplier=supplier, **scope),
        RuleKind.NEVER_USE: Rule(kind, supplier=supplier, **scope),
        RuleKind.ONLY_USE: Rule(kind, allowed=tuple(dice.sample(range(suppliers), suppliers - 1)), **scope),
        RuleKind.BUDGET: Rule(RuleKind.MOST_SUPPLIERS, 1, group="A"),
        RuleKind.GOODS_BUDGET: Rule(kind, dice.randint(5, 25), supplier, **scope),
        RuleKind.LEAST_SPEND: Rule(kind, dice.randint(5, 25), supplier, **scope),
        RuleKind.MOST_SPEND: Rule(kind, dice.randint(5, 25), either, **scope),
    }[kind]


def tiny_tender(seed, rules=2, most_plans=2_500, **terms):
    """Three lines in two groups, with contracts, rebates, duty, payment days and weighting."""
    dice = Random(seed)
    suppliers = range(dice.choice([2, 3]))
    whole = problem(
        {product: [dice.randint(1, 2)] for product in GROUPS},
        *(
            offer(
                dice.randint(3, 12),
                supplier,
                product,
                capacity=dice.choice([2, 2, 3]),
                duty=dice.choice([0, 0.2]),
                weighting=dice.choice([0, -0.1, 0.15]),
            )
            for supplier in suppliers
            for product in GROUPS
        ),
        group=GROUPS,
        payment_days={supplier: dice.choice([0, 30, 120]) for supplier in suppliers},
        cost_of_capital=0.15,
        contract_cost={supplier: dice.choice([0, 2, 6]) for supplier in suppliers},
        spent={supplier: dice.choice([0, 0, 6]) for supplier in suppliers},
        plan_rebate={0: tiers({0: 0, dice.randint(10, 30): dice.choice([0.1, 0.25])})},
        rules=[award_rule(dice, len(suppliers)) for _ in range(rules)],
        **terms,
    )
    offers = list(whole.offers)
    while math.prod(len(brute_force.quantities(whole, one)) for one in offers) > most_plans:
        spare = [one for one in offers if sum(other.product == one.product for other in offers) > 1]
        offers.remove(dice.choice(spare))
    return replace(whole, offers=tuple(offers))
