"""What the buyer asks beside the plan."""

from xlsolver.problem.task import Task
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.task.actual_demand import warn_of_missing_demand
from xlsolver.workbook.reading.task.history import with_estimates
from xlsolver.workbook.reading.task.last_plan import last_orders
from xlsolver.workbook.reading.task.scenarios import read_scenarios
from xlsolver.workbook.reading.task.variations import read_variations
from xlsolver.workbook.reading.terms.orders import read_own_plan
from xlsolver.workbook.record import Record


def read_task(tables: Restated, problem: Problem, last_plan: Record | None) -> Task:
    problem, fits = with_estimates(tables, problem)
    warn_of_missing_demand(tables, problem)
    return Task(
        problem,
        read_own_plan(tables, problem),
        read_scenarios(tables, problem),
        read_variations(tables, problem),
        fits,
        last_orders(last_plan, problem),
    )
