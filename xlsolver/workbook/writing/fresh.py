"""A workbook that holds nothing but a layout's sheets."""

import io

from xlsxwriter import Workbook

from xlsolver.workbook import ownership
from xlsolver.workbook.layout import Layout, quoted
from xlsolver.workbook.writing.grafting import with_layout


def new_workbook(layout: Layout) -> bytes:
    # A workbook cannot be without a sheet, so it starts with one for the layout's first to replace.
    content, key = io.BytesIO(), layout.sheets[0].key
    title = ownership.free_title(key, set())
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.add_worksheet(title)
        workbook.define_name(ownership.marker(key), f"={quoted(title)}!$A$1")
    return with_layout(content.getvalue(), layout)
