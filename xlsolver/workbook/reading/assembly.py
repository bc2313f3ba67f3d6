"""From a source of cells to the inputs."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading.detection import Detector
from xlsolver.workbook.reading.finding.answers import log_for
from xlsolver.workbook.reading.inputs import Cycle, Inputs, Site
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.task import read_task
from xlsolver.workbook.reading.task.actual_demand import actual_demands
from xlsolver.workbook.reading.task.last_plan import read_last_plan, with_held_plan
from xlsolver.workbook.reading.terms.baseline import with_baseline, with_incumbents, with_scores
from xlsolver.workbook.reading.terms.carried import with_carried
from xlsolver.workbook.reading.terms.deliveries import read_deliveries, read_suppliers
from xlsolver.workbook.reading.terms.delivery_days import on_delivery_days
from xlsolver.workbook.reading.terms.needs import read_needs, read_products, read_shared_capacity
from xlsolver.workbook.reading.terms.oddities import warn_of_oddities
from xlsolver.workbook.reading.terms.offers import read_offers
from xlsolver.workbook.reading.terms.orders import check_locked_orders
from xlsolver.workbook.reading.terms.paperwork import read_paperwork
from xlsolver.workbook.reading.terms.provenance import Provenance
from xlsolver.workbook.reading.terms.rules import read_rules
from xlsolver.workbook.reading.terms.shared_terms import warn_of_shared_terms
from xlsolver.workbook.reading.terms.stakes import Stakes
from xlsolver.workbook.reading.terms.unmatched import ask_about_unmatched_lines
from xlsolver.workbook.reading.terms.unneeded import Faults, faults_of_unneeded, list_faults
from xlsolver.workbook.reading.values.names import name_key
from xlsolver.workbook.schema.settings import DELIVER_TO, PLANNED_SITE


def read_cells(
    source: Cells, overrides: Mapping[str, Any] | None = None, answers: Mapping[str, str] | None = None
) -> Inputs:
    """Raises InputError with every problem found.

    `overrides` that are not None win over the settings, and `answers` over those that the workbook keeps.
    """
    with collector_paused():
        inputs = _read(source, overrides or {}, log_for(source, answers))
        if inputs.task.round > 1:
            # The earlier rounds may make no problem by themselves, and then there is nothing to compare.
            with suppress(InputError):
                before = _read(source, overrides or {}, log_for(source, answers), inputs.task.round - 1)
                return replace(inputs, task=replace(inputs.task, round_before=before.task.problem))
        return inputs


def site_names(source: Cells) -> tuple[str, ...]:
    """Those that can be planned. A workbook that was rolled for one site has only that."""
    with collector_paused():
        tables = Tables(Loader(source, log_for(source), Detector))
    sites = tables.sites
    return (sites.chosen,) if tables.rolled and sites.chosen else tuple(sites.names.spelled)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and frees few. Searching them for garbage only costs time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # Moves them all to the oldest generation, which spares the search that is now due.
            gc.freeze()
            gc.unfreeze()
        if was_running:
            gc.enable()


def _site(tables: Tables) -> Site:
    """The setting Deliver to is a site's address only beside the setting Site, or where there is one site."""
    sites, setting = tables.sites, tables.chosen[PLANNED_SITE]
    is_the_workbooks = len(sites.names) == 1 or (setting and name_key(setting) == name_key(sites.chosen))
    return Site(sites.chosen, sites.address or (is_the_workbooks and tables.chosen[DELIVER_TO]) or "")


def _read(
    source: Cells,
    overrides: Mapping[str, Any],
    log: Log,
    until_round: int | None = None,
    faults: Faults | None = None,
) -> Inputs:
    """Where rows of products that nobody needs are at fault, it reads again without them."""
    faults, flags = faults or {}, dict(overrides)
    tables = Restated(Loader(source, log, Detector, faults), until_round, flags.pop("site", None))
    fingerprint, is_fresh = tables.fingerprint, bool(flags.pop("fresh", False))
    settings = tables.chosen.settings(flags, tables.log)
    suppliers, products = with_incumbents(tables, read_suppliers(tables)), read_products(tables)
    offers = with_scores(tables, on_delivery_days(tables, read_offers(tables, products)))
    products = with_baseline(tables, products, offers)
    rules = read_rules(tables, suppliers, products)
    problem = Problem(
        tables.calendar.labels,
        suppliers,
        products,
        offers,
        read_needs(tables, products, offers, settings),
        read_deliveries(tables, offers),
        read_shared_capacity(tables),
        rules.rules,
        settings,
        tables.calendar.starts,
        tables.currency,
    )
    check_locked_orders(tables, problem)
    problem, carried = with_carried(tables, problem)
    last_plan = read_last_plan(source, tables)
    task = read_task(tables, problem, rules, last_plan)
    if not tables.log.refused:
        warn_of_oddities(tables, task.problem)
        warn_of_shared_terms(tables, task.problem)
    stakes = Stakes(tables, task.problem)
    if (found := faults_of_unneeded(tables, stakes)).keys() - faults.keys():
        return _read(source, overrides, log.aside(), until_round, found | faults)
    list_faults(faults, log)
    ask_about_unmatched_lines(tables, task.problem, stakes)
    tables.log.weigh_questions(stakes.cost_of)
    tables.log.raise_problems()
    provenance = Provenance(tables, problem, rules.rows)
    grids = {name: source.values(area.with_margin) for name, area in tables.ranges.items()}
    filled = tuple(table.name for table in tables.with_values)
    fingerprint = "-".join(filter(None, (fingerprint, log.questionnaire.digest)))
    return Inputs(
        with_held_plan(task, source, fingerprint, is_fresh, tables.sites.chosen),
        tables.log.warnings,
        fingerprint,
        tables.ranges,
        grids,
        lambda fact: carried.places_of(fact) or provenance.places_of(fact),
        filled,
        tables.log.as_read,
        last_plan,
        cycle=Cycle(tables.horizon, carried, tuple(actual_demands(tables))),
        questionnaire=log.questionnaire,
        site=_site(tables),
        paperwork=read_paperwork(tables, task.problem),
    )
