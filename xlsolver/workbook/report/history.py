"""The Estimates sheet: what was fitted to the History table."""

from xlsolver.analysis.findings import Findings
from xlsolver.workbook.layout import Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "Estimates"

_FEW = 5
_PURPOSE = (
    "From the History table. An estimate fills only what Demand and Rates leave blank. "
    "Demand is for one period; rates are weighed by the units ordered."
)


def estimates_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    fits = inputs.task.fits
    if not fits:
        return None
    page = Page(KEY, "Estimates from history", [22, 16, 16, 15, 12, 12, 36], _PURPOSE)
    for heading, style, is_rate in (
        ("Demand", styles.AMOUNT, False),
        ("Rates", styles.number("0.00%"), True),
    ):
        page.section(heading)
        columns = [
            *(
                Column("Estimate"),
                Column("Supplier"),
                Column("Product"),
                Column("Observations", styles.WHOLE),
            ),
            *(Column("Mean", style), Column("Std dev", style), Column("Used")),
        ]
        rows = [
            (
                fit.what,
                fit.supplier,
                fit.product,
                fit.observations,
                fit.mean,
                fit.std_dev,
                _use(fit.used, fit.observations),
            )
            for fit in fits
            if bool(fit.supplier) == is_rate
        ]
        page.table(columns, rows, name=f"Estimates_{heading}")
    return page.sheet


def _use(used: bool, observations: int) -> str:
    if not used:
        return "no: it has no blank to fill"
    return "yes" if observations >= _FEW else "yes, but from few observations"
