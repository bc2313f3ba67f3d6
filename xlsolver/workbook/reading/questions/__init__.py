"""What the buyer asks beside the plan."""

from xlsolver.problem.questions import Questions
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.questions.actual_demand import warn_of_missing_demand
from xlsolver.workbook.reading.questions.history import with_estimates
from xlsolver.workbook.reading.questions.last_plan import last_orders
from xlsolver.workbook.reading.questions.scenarios import read_scenarios
from xlsolver.workbook.reading.questions.variations import read_variations
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.terms.orders import read_own_plan
from xlsolver.workbook.record import Record


def read_questions(tables: Restated, problem: Problem, last_plan: Record | None) -> Questions:
    problem, fits = with_estimates(tables, problem)
    warn_of_missing_demand(tables, problem)
    return Questions(
        problem,
        read_own_plan(tables, problem),
        read_scenarios(tables, problem),
        read_variations(tables, problem),
        fits,
        last_orders(last_plan, problem),
    )
