"""Excel's cell validation, from the schema's limits and choices."""

import math
from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from xlsolver.problem.wording import amount, percent
from xlsolver.workbook.schema.analyses import INPUT
from xlsolver.workbook.schema.limits import LARGEST_NUMBER
from xlsolver.workbook.schema.parts import Column, Kind

# Excel takes 255 characters in a list, which is too few for every input that can change.
_USUAL_INPUTS = (
    "Unit price,Demand,Available,Capacity,Lead time,Reject rate,Late rate,Cost per truck,Order cost,"
    "Holding cost,Alternative cost,Safety stock,Service level,Budget,Emission price,Method"
)


def choices_of(column: Column) -> Sequence[str]:
    if column is INPUT:
        return _USUAL_INPUTS.split(",")
    return ("yes", "no") if column.kind is Kind.YES_NO else column.choices


def validation_of(column: Column) -> DataValidation | None:
    if column is INPUT:
        return suggestions(f'"{_USUAL_INPUTS}"')
    if choices := choices_of(column):
        return _checked(column, f"Choose one of: {', '.join(choices)}.", "list", f'"{",".join(choices)}"')
    if column.kind not in (Kind.NUMBER, Kind.WHOLE, Kind.FRACTION, Kind.DAYS):
        return None
    least = 1e-9 if column.positive else max(column.least, -LARGEST_NUMBER)
    limits = f"{least:.15G}", f"{min(column.highest, LARGEST_NUMBER):.15G}"
    return _checked(
        column, _number_wanted(column), "whole" if column.kind is Kind.WHOLE else "decimal", *limits
    )


def suggestions(source: str) -> DataValidation:
    """A drop-down list that allows other entries too, such as All."""
    return DataValidation("list", formula1=source, allow_blank=True, showErrorMessage=False)


def _checked(column: Column, wanted: str, kind: str, first: str, second: str | None = None) -> DataValidation:
    return DataValidation(
        kind,  # type: ignore[arg-type]
        formula1=first,
        formula2=second,
        allow_blank=True,
        showErrorMessage=True,
        # A warning can be overruled, which lets a word such as "no limit" in.
        errorStyle="warning" if column.unlimited else "stop",
        errorTitle=column.name,
        error=f"{wanted}\n{column.help}",
    )


def _number_wanted(column: Column) -> str:
    spelled = percent if column.kind is Kind.FRACTION else amount
    wanted = "Enter a whole number" if column.kind is Kind.WHOLE else "Enter a number"
    if column.positive:
        wanted += " above 0"
    elif math.isfinite(column.highest):
        wanted += f" from {spelled(column.least)} to {spelled(column.highest)}"
    elif math.isfinite(column.least):
        wanted += f" of {spelled(column.least)} or more"
    return wanted + (f', or "{column.unlimited}".' if column.unlimited else ".")
