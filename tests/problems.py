"""Short ways to write a `Problem` in a test. Periods, suppliers and products count from 0.

    problem([10, 20], offer(5, capacity=15), offer(8, supplier=1), holding=1, order_cost=30)

is one product over two periods, from two suppliers. Any field of `Need`, `Product`, `Delivery`, `Supplier`,
`Settings` or `Problem` can be given by name. A list gives a value for each period, and a dict a value for
some products (`Need`, `Product`) or suppliers (`Delivery`, `Supplier`); a dict may hold lists.
So holding costs with tiers need `tiers(...)`. `rebate` is on each order, and `plan_rebate` on the plan.
"""

from dataclasses import fields, replace

import numpy as np

from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.problem.amounts import Amount, certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Settings, Supplier, TruckType
from xlsolver.problem.tiers import Tiers

SOLVERS = ("auto", "cbc", "highs")


def tiers(rates, incremental=False):
    """From one rate, or from {start: rate}."""
    if isinstance(rates, Tiers):
        return rates
    if not isinstance(rates, dict):
        return Tiers.flat(float(rates))
    return Tiers(tuple(map(float, rates)), tuple(map(float, rates.values())), incremental)


def truck(capacity, costs, **terms):
    return TruckType(capacity, tiers(costs), **terms)


def offer(prices, supplier=0, product=0, period=None, **terms):
    """Fields of `Offer`, for every period unless one is given. A list gives a value for each period."""
    return {"prices": prices, "supplier": supplier, "product": product, "period": period, **terms}


def problem(demand, *offers, **terms):
    """`demand` is a list by period, or a dict of such lists by product."""
    demand = demand if isinstance(demand, dict) else {0: demand}
    periods, products = range(len(demand[0])), range(len(demand))
    suppliers = range(1 + max((one["supplier"] for one in offers), default=0))
    by_plan = {"rebate": terms.pop("plan_rebate", None)}
    terms = {"gap": 0.0, **terms, "demand": demand}
    holders = (Need, Product, Delivery, Supplier, Settings, Problem)
    unknown = terms.keys() - {field.name for holder in holders for field in fields(holder)}
    assert not unknown, unknown
    quoted = {
        (t, one["supplier"], one["product"], one.get("article", "")): _build(
            Offer, one | {"period": t}, None, t
        )
        for one in offers
        for t in periods
        if one["period"] in (None, t)
    }
    return Problem(
        periods=tuple(str(t + 1) for t in periods),
        suppliers=tuple(_build(Supplier, {"name": f"S{s + 1}"} | terms | by_plan, s) for s in suppliers),
        products=tuple(_build(Product, {"name": f"P{p + 1}"} | terms, p) for p in products),
        offers=tuple(quoted[key] for key in sorted(quoted)),
        needs=tuple(tuple(_build(Need, terms, p, t) for p in products) for t in periods),
        deliveries=tuple(tuple(_build(Delivery, terms, s, t) for s in suppliers) for t in periods),
        shared_capacity=tuple(terms.get("shared_capacity", ())),
        rules=tuple(terms.get("rules", ())),
        settings=_build(Settings, terms, None),
    )


def _build(holder, terms, position, period=None):
    values = {}
    for name in terms.keys() & {field.name for field in fields(holder)}:
        value = terms[name]
        if isinstance(value, dict) and position is not None:
            if position not in value:
                continue
            value = value[position]
        value = value[period] if isinstance(value, list) else value
        if name in ("prices", "holding"):
            value = tiers(value)
        elif name == "demand" and not isinstance(value, Amount):
            value = certain(float(value))
        values[name] = value
    return holder(**values)


def with_settings(problem, **settings):
    return replace(problem, settings=replace(problem.settings, **settings))


def solved(problem, solver=None, seconds=60):
    """The time limit is only a guard: small problems end at once."""
    return solve(with_settings(problem, solver=solver) if solver else problem, Control.lasting(seconds))


def plan(problem, orders):
    """A plan with these orders, by offer position, the trucks they need, and what is left over in stock."""
    return keeping_leftovers(problem, np.array(orders, float))
