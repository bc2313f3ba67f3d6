"""Backorders as a remedy, where the goods can come, only too late."""

from collections.abc import Collection
from dataclasses import replace

from xlsolver.optimize.conflicts.phrases import listed
from xlsolver.problem.term_records import revised
from xlsolver.problem.terms import Problem, Product
from xlsolver.problem.wording import Remark


def with_backorders(problem: Problem, products: Collection[int]) -> Problem:
    return revised(
        problem, Product, lambda one, keys: replace(one, backorder_cost=0.0) if keys[2] in products else one
    )


def backorder_remedy(problem: Problem, products: Collection[int]) -> Remark:
    names = listed(problem.products[product].name for product in products)
    return Remark(f"A Backorder cost for {names} in Products would let demand wait for later deliveries.")
