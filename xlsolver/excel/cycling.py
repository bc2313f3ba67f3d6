"""The buttons of the buyer's cycle. They work on a copy, and make files beside the workbook."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from xlsolver.analysis.tenders.feedback import Show
from xlsolver.api.rolling import rolled_in_words, write_rolled
from xlsolver.excel.asking import sparing_new_answers
from xlsolver.excel.click import CancelledError, Click
from xlsolver.optimize.solution import Control, Progress
from xlsolver.workbook.cycle import naming
from xlsolver.workbook.errors import Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import open_in_words
from xlsolver.workbook.reading.finding.answers import stored_answers
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.writing.swapping import pass_on_origin

_FIRST = "first"
_UNTIL = "until "
_MOST_TOTALS, _MOST_DUE = 10, 6
_SHOWN: dict[str, Show] = {"Targets": "targets", "Ranks": "ranks", "Bands": "bands"}


def purchase_orders(click: Click) -> str:
    from xlsolver.api.ordering import orders_in_words, write_orders  # It brings pandas, which Solve spares.

    def before_drafts(reason: Message, _: object) -> None:
        if not click.agrees(f"{reason}\n\nMake the orders now all the same? They will be headed Draft."):
            raise CancelledError

    def takes_due(sentences: Sequence[str]) -> bool:
        more = [f"So must {len(sentences) - _MOST_DUE} more."] * (len(sentences) > _MOST_DUE)
        listed = "\n".join([*sentences[:_MOST_DUE], *more])
        return click.agrees(f"{listed}\n\nThat is before your next run. Include these orders?")

    period = click.ask("For which period? Give its name or its number, or: until 2027-01-31", _FIRST)
    day = period[len(_UNTIL) :] if period.casefold().startswith(_UNTIL) else None
    with click.copy() as copy:
        made = write_orders(
            copy,
            None if day or period.casefold() in ("", _FIRST) else period,
            lambda *name: naming.unused(naming.order_folder(click.home, *name)),
            before_drafts=before_drafts,
            until=day,
            takes_due=takes_due,
        )
    *totals, in_all = orders_in_words(made)
    # A box cuts a long message short, so the warnings come first.
    message = click.tell(
        "\n".join([*made.warnings, *(totals if len(totals) <= _MOST_TOTALS else []), in_all])
    )
    if made.files:
        _show_folder(made.files[0].parent)
    return message


def every_site(click: Click) -> str:
    from xlsolver.api.sites import plan_every_site, read_every_site, sites_in_words

    def show(progress: Progress) -> None:
        click.mailbox.show(progress.stage)

    period = click.ask("For which period? Give its name or its number.", _FIRST)
    with click.copy() as copy, open_workbook(copy) as cells:
        started, answers = time.monotonic(), stored_answers(cells)
        every = read_every_site(cells, None if period.casefold() in ("", _FIRST) else period, {})
    if asked := every.questionnaire.open:
        question = f"{open_in_words(asked)}.\n\nMake the orders now all the same? They will be headed Draft."
        if not click.agrees(question):
            click.draw(with_questions(Layout([]), every.questionnaire))
            return "Answer on the sheet Questions, then click again."
        started = time.monotonic()
    folder = naming.unused(naming.order_folder(click.home, every.period_name))
    made, layout = plan_every_site(every, Control(started, click.mailbox.stop, show), started, folder, False)
    *sites, in_all = sites_in_words(made)
    message = click.tell("\n".join([*(sites if len(sites) <= _MOST_TOTALS else []), in_all]))
    if made.files:
        _show_folder(folder)
    click.draw(partial(sparing_new_answers, layout, answers))
    return message


def next_round(click: Click) -> str:
    from xlsolver.api.bidding import round_in_words, write_round

    prompt = "What should each bidder see beside its prices? A target can reveal the winning price."
    show = _SHOWN[click.choose(prompt, list(_SHOWN))]
    with click.copy() as copy:
        made = write_round(copy, lambda number: naming.unused(naming.round_folder(click.home, number)), show)
    message = click.tell("\n".join([*made.warnings, round_in_words(made)]))
    if made.files:
        _show_folder(next(iter(made.files.values())).parent)
    return message


def next_period(click: Click) -> str:
    keep_end = not click.agrees("Add a new last period?\n\nWith No, the plan ends where it does now.")
    with click.copy() as copy:
        rolled = write_rolled(
            copy,
            lambda first: naming.unused(naming.rolled_workbook(click.home, first), click.home.suffix),
            keep_end,
        )
    pass_on_origin(click.home, rolled.saved_to)
    click.open(rolled.saved_to)
    return rolled_in_words(rolled)


def _show_folder(folder: Path) -> None:
    if sys.platform == "win32":
        with suppress(OSError):  # The files are made, and the message says where.
            os.startfile(folder)
    elif sys.platform == "darwin":
        subprocess.run(["/usr/bin/open", folder], check=False)
