"""Under the header Delivery days, many lists give how long a delivery takes."""

from xlsolver.records.delivery_days import weekdays
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.values.durations import duration_of
from xlsolver.workbook.schema.supply import DELIVERY_DAYS, LEAD_TIME, SUPPLIERS


def take_durations_as_lead_times(tables: Tables) -> None:
    for row in tables.rows(SUPPLIERS):
        cell = row.values.get(DELIVERY_DAYS)
        if cell and cell.value and not weekdays(cell.value) and _is_duration(cell.value):
            del row.values[DELIVERY_DAYS]
            if LEAD_TIME not in row.values:
                in_days = cell._replace(given=cell.given._replace(time="day"))
                row.values[LEAD_TIME] = tables.loader.parse(in_days, LEAD_TIME)
                tables.filled[SUPPLIERS].add(LEAD_TIME)
                found = f"A number of {DELIVERY_DAYS.name}"
                tables.log.record("conversion", SUPPLIERS.name, cell.place, found, LEAD_TIME.name)


def _is_duration(text: str) -> bool:
    try:
        duration_of(text, "day", None)
    except CellError:
        return False
    return True
