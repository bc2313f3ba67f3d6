"""What each button and command does between reading the inputs and writing the results."""

from dataclasses import replace
from enum import StrEnum

from xlsolver.analysis import study
from xlsolver.analysis.findings import Findings
from xlsolver.analysis.tenders.study import award
from xlsolver.analysis.what_if import has_cases
from xlsolver.optimize.solution import Control
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading import Inputs


class Action(StrEnum):
    SOLVE = "solve"
    PRICE = "price"
    REPLAY = "replay"
    WHAT_IF = "what-if"
    AWARD = "award"


def perform(action: Action, inputs: Inputs, control: Control) -> Findings:
    """A solve runs every analysis that has a table. Price and replay also insist on theirs."""
    task = inputs.task
    if action is Action.PRICE and task.own_plan is None:
        remedy = (
            "List your orders in a table OwnPlan, with the columns Period, Supplier, Product and Quantity."
        )
        raise InputError([Message("There is no plan of your own to price.", remedy)])
    if action is Action.REPLAY and not task.scenarios:
        remedy = "Fill in ActualDemand (Scenario, Period, Product, Demand), ActualRejects or ActualLate."
        raise InputError([Message("There is no scenario to replay.", remedy)])
    if action is Action.AWARD:
        # Each line must go to the bid that wins it now, however narrowly.
        return award(replace(task, held_orders={}), control)
    if action is not Action.WHAT_IF:
        return study.solve(task, control)
    if not has_cases(task):
        remedy = "Fill in a table WhatIf, with the columns Variation, Input, and Change by or Set to."
        raise InputError([Message("There is no variation to compare.", remedy)])
    return study.what_if(task, control)


def has_plan(findings: Findings) -> bool:
    """A variation may have one where the base has none."""
    return bool(findings.solution.plan) or any(one.solution.plan for one in findings.what_ifs)
