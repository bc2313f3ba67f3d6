"""What the buyer asks beside the plan."""

from dataclasses import replace

from xlsolver.problem.task import Task
from xlsolver.problem.terms import Problem, Rule
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.task.actual_demand import warn_of_missing_demand
from xlsolver.workbook.reading.task.history import with_estimates
from xlsolver.workbook.reading.task.last_plan import last_orders
from xlsolver.workbook.reading.task.recipes import Recipes
from xlsolver.workbook.reading.task.scenarios import read_scenarios
from xlsolver.workbook.reading.task.variations import read_variations
from xlsolver.workbook.reading.terms.orders import read_own_plan
from xlsolver.workbook.reading.terms.rules import Rules
from xlsolver.workbook.record import Record


def read_task(tables: Restated, problem: Problem, rules: Rules, last_plan: Record | None) -> Task:
    """`problem` comes with all the rules, of which some are only for a variation."""
    added: dict[str, list[Rule]] = {name: [] for name in rules.variation_of.values()}
    for rule in problem.rules:
        if rule.row in rules.variation_of:
            added[rules.variation_of[rule.row]].append(rule)
    if added:
        problem = replace(
            problem, rules=tuple(one for one in problem.rules if one.row not in rules.variation_of)
        )
    recipes = Recipes(tables)
    problem, fits, forecasts = with_estimates(tables, recipes.without_purchases(problem), recipes)
    warn_of_missing_demand(tables, problem)
    task = Task(
        problem,
        read_own_plan(tables, problem),
        read_scenarios(tables, problem),
        read_variations(tables, problem, added, rules.words),
        fits,
        last_orders(last_plan, problem),
        rule_words=tuple(rules.words),
        round=tables.round,
        forecasts=forecasts,
    )
    return recipes.applied_to(task)
