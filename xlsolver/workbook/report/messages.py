"""What is wrong with the inputs, each with a link to its cell."""

from collections.abc import Sequence

from xlsolver.workbook.errors import Message
from xlsolver.workbook.layout import Layout, Link, Sheet, quoted
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "Problems"
TO_DO = "To do"
"""What Next period asks of the buyer."""

_MOST_LISTED = 200


def problems(messages: Sequence[Message], title: str = "Problems in the inputs") -> Layout:
    """With no messages, the sheet of an earlier run goes. Other results are left as they are."""
    if not messages:
        return Layout([], retired=[KEY])
    return Layout([listing(KEY, title, "Mend them, then run Check again.", messages, ranked=True)])


def listing(
    key: str,
    title: str,
    advice: str,
    messages: Sequence[Message],
    heading: str = "What is wrong",
    ranked: bool = False,
) -> Sheet:
    listed = messages[:_MOST_LISTED]
    purpose = f"Click a link to go to its cell. {advice}"
    if len(listed) < len(messages):
        purpose += f" These are the first {len(listed)} of {len(messages):,}."
    page = Page(key, title, [20, 60, 50, *[17] * ranked], purpose)
    page.sheet.tab_colour = styles.ALARM.colour
    columns = [
        Column("Where", styles.LINK),
        Column(heading, styles.LONG_TEXT),
        Column("What to do", styles.LONG_TEXT),
    ]
    columns += [Column("Rank")] * ranked
    page.table(columns, [(_link(one), one.cause, one.remedy, one.rank)[: len(columns)] for one in listed])
    return page.sheet


def _link(message: Message) -> Link | None:
    return Link(message.where, f"{quoted(message.sheet)}!{message.cell or 'A1'}") if message.sheet else None
