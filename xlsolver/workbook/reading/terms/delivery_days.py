"""Each supplier's weekdays: nothing arrives in a period that has none of them, and they date its orders."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from xlsolver.problem.terms import Offer, Quoted
from xlsolver.records.delivery_days import EVERY_DAY, days_of_notice, next_delivery, weekdays
from xlsolver.workbook.reading.restating.times import lead_periods
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.supply import CUT_OFF, DELIVERY_DAYS, SUPPLIERS

_WEEKS = ("any day", "Mon-Fri", "Mon-Sat", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_CUT_OFFS = ("the day before", "the same day")


def on_delivery_days(tables: Tables, offers: Sequence[Offer]) -> tuple[Offer, ...]:
    if DELIVERY_DAYS not in tables.filled[SUPPLIERS]:
        return tuple(offers)
    suppliers = range(len(tables.names[SUPPLIER]))
    days = [_days(tables, supplier) for supplier in suppliers]
    notices = [_notice(tables, supplier) if days[supplier] else 0 for supplier in suppliers]
    closed = [_periods_without(tables, supplier, days[supplier]) for supplier in suppliers]

    @cache
    def dated(said: Quoted, lead_time: int, supplier: int) -> tuple[Quoted, int]:
        """A cut-off is a lead time, unless the supplier has a longer one."""
        notice, length = notices[supplier], tables.calendar.days
        if length and notice > (lead_time * length if said.lead_days is None else said.lead_days):
            said, lead_time = replace(said, lead_days=notice), lead_periods(notice, length)
        return replace(said, delivery_days=days[supplier]), lead_time

    kept = []
    for offer in offers:
        if days[offer.supplier]:
            said, lead_time = dated(offer.quoted, offer.lead_time, offer.supplier)
            offer = replace(offer, quoted=said, lead_time=lead_time)
        if offer.period + offer.lead_time not in closed[offer.supplier]:
            kept.append(offer)
    return tuple(kept)


def _days(tables: Tables, supplier: int) -> tuple[int, ...]:
    entry = tables.lookup(DELIVERY_DAYS).over_periods(supplier)[0]
    if not entry or not any(map(str.isalnum, entry.value or "")):
        return ()
    if days := weekdays(entry.value):
        return days
    name = tables.names[SUPPLIER].spelled[supplier]
    text = (
        f"On which days does {name} deliver? {quoted(entry.value)} is not understood, as Tue, Thu would be."
    )
    about = (DELIVERY_DAYS.name, name, entry.value)
    return weekdays(tables.log.ask(about, SUPPLIERS.name, entry.cells, text, _WEEKS, share=0) or "") or ()


def _notice(tables: Tables, supplier: int) -> int:
    entry = tables.lookup(CUT_OFF).over_periods(supplier)[0]
    if not entry or not any(map(str.isalnum, entry.value or "")):
        return 0
    if (days := days_of_notice(entry.value)) is not None:
        return days
    name = tables.names[SUPPLIER].spelled[supplier]
    text = f"How long before a delivery must {name} have the order? Its cut-off is {quoted(entry.value)}."
    about = (CUT_OFF.name, name, entry.value)
    answer = tables.log.ask(about, SUPPLIERS.name, entry.cells, text, _CUT_OFFS, figure="days", share=0) or ""
    return days_of_notice(answer) or 0 if answer in _CUT_OFFS else min(max(round(float(answer)), 0), 99)


def _periods_without(tables: Tables, supplier: int, days: tuple[int, ...]) -> set[int]:
    calendar = tables.calendar
    if days in ((), EVERY_DAY):
        return set()
    if starts := calendar.starts:
        periods = range(len(calendar.labels))
        return {period for period in periods if next_delivery(starts[period], days) >= starts[period + 1]}
    named = [weekdays(label) if len(label) > 2 else None for label in calendar.labels]
    if all(named):
        return {period for period, its in enumerate(named) if set(days).isdisjoint(its or ())}
    if entry := tables.lookup(DELIVERY_DAYS).over_periods(supplier)[0]:
        cause = "Delivery days are not used, as the periods have no dates."
        tables.log.warn(entry.cells[0], cause, "Add the settings Start date and Period length.")
    return set()
