"""Small problems of one product, and the study of them."""

from dataclasses import replace

from xlsolver.analysis import study
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import Amount, certain
from xlsolver.problem.task import Task
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Settings, Supplier
from xlsolver.problem.tiers import Tiers


def quote(price, **terms):
    """One supplier's terms, the same in every period."""
    return Offer(0, 0, 0, price if isinstance(price, Tiers) else Tiers.flat(price), **terms)


def one_product(demands, quotes, need=None, delivery=None, product=None, rules=(), **settings):
    periods = range(len(demands))
    amounts = [demand if isinstance(demand, Amount) else certain(demand) for demand in demands]
    return Problem(
        periods=tuple(str(t + 1) for t in periods),
        suppliers=tuple(Supplier(f"S{s + 1}") for s in range(len(quotes))),
        products=(product or Product("P1"),),
        offers=tuple(replace(one, period=t, supplier=s) for t in periods for s, one in enumerate(quotes)),
        needs=tuple((replace(need or Need(), demand=amount),) for amount in amounts),
        deliveries=tuple(tuple(delivery or Delivery() for _ in quotes) for _ in periods),
        rules=tuple(rules),
        settings=Settings(**{"gap": 0.0, **settings}),
    )


def studied(problem, seconds=30, **task):
    return study.solve(Task(problem, **task), Control.lasting(seconds))
