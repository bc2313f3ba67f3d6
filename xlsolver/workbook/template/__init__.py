"""New workbooks: a short starter, a blank one of any size, and two examples."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime
from typing import Literal

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.writer.excel import ExcelWriter

from xlsolver.workbook import ownership
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.planning import COLUMNS
from xlsolver.workbook.template import blank, business, looks, paper, short_start, start_sheet, table_sheet
from xlsolver.workbook.template.blank import Size
from xlsolver.workbook.template.forms import Book

__all__ = ["Example", "Size", "starter", "template"]

Example = Literal["paper", "business"]

_EXAMPLES = {"paper": paper.book, "business": business.book}
# Excel would flag each period, which is text on purpose. openpyxl cannot write this element.
_NO_GREEN_CORNERS = (
    b'<ignoredErrors><ignoredError sqref="A1:E1048576" numberStoredAsText="1"/></ignoredErrors>'
)
_NO_DATE = datetime(2000, 1, 1)


def template(example: Example | None = None, size: Size | None = None) -> bytes:
    """An .xlsx file. The same arguments give the same content."""
    book = _EXAMPLES[example]() if example else blank.book(size or Size())
    in_order = sorted(book.forms, key=lambda form: TABLES.index(form.table))
    return _packed(_drawn(replace(book, forms=in_order)))


def starter() -> bytes:
    return _packed(_drawn(short_start.book()))


def _drawn(book: Book) -> Workbook:
    workbook = Workbook()
    looks.register(workbook)
    start = workbook.worksheets[0]
    start.title = "Start"
    start_sheet.draw(start, book)
    # Excel opens on it all the same. Selected, it would keep a solve from opening on the Summary.
    start.sheet_view.tabSelected = None
    listing = {"Suppliers": SUPPLIER, "Products": PRODUCT}
    name_lists = {
        key: f"{form.sheet}!$A${table_sheet.first_row(form)}:$A${table_sheet.last_row(form)}"
        for form in book.forms
        if (key := listing.get(form.table.name))
    }
    for form in book.forms:
        lists = {} if form.table.name in listing else name_lists
        table_sheet.draw(workbook.create_sheet(form.sheet), form, lists)
    if COLUMNS.name in workbook:
        # An import rewrites this sheet in its place, with the rows that it has.
        marker, cells = ownership.marker(COLUMNS.name), f"{COLUMNS.name}!{ownership.WHOLE_SHEET}"
        workbook.defined_names.add(DefinedName(marker, attr_text=cells, hidden=True))
    workbook.properties.title, workbook.properties.creator = book.title, "xlsolver"
    workbook.properties.created = workbook.properties.modified = _NO_DATE
    return workbook


def _packed(workbook: Workbook) -> bytes:
    # `Workbook.save` would stamp the time into the properties, and the archive stamps it on each part.
    stamped, package = io.BytesIO(), io.BytesIO()
    ExcelWriter(workbook, zipfile.ZipFile(stamped, "w")).save()
    with zipfile.ZipFile(stamped) as parts, zipfile.ZipFile(package, "w") as archive:
        for name in parts.namelist():
            part = parts.read(name).replace(b"</worksheet>", _NO_GREEN_CORNERS + b"</worksheet>")
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return package.getvalue()
