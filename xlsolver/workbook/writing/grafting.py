"""Put a layout into a workbook.

Of the parts that are not ours, only the workbook part, its relationships, the content types and the styles
change, and the calculation chain goes. A library that loads and saves the workbook would rewrite them all.
"""

import hashlib
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.sax.saxutils import escape

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import DefinedName
from xlsolver.workbook.layout import Layout, Sheet, quoted
from xlsolver.workbook.writing.book import Book
from xlsolver.workbook.writing.drafting import Draft, drafted, outlined
from xlsolver.workbook.writing.package import Package
from xlsolver.workbook.writing.stylesheet import Stylesheet

_COPY = ownership.PRIVATE + "copy"
_SELECTED = re.compile(rb"""(sheetView\s[^>]*?)tabSelected\s*=\s*["'](?:1|true)["']""")
_HEAD = 65_536
_USERS_WORK = {
    "comments",
    "image",
    "table",
    "pivotTable",
    "slicer",
    "timeline",
    "ctrlProp",
    "control",
    "oleObject",
}


def with_layout(content: bytes, layout: Layout, origin: str = "") -> bytes:
    """The workbook with the layout's sheets added, or put in place of those of an earlier run.

    `origin` is the path of the file that this is to be a copy of.
    """
    package = Package(content)
    book = Book(package)
    spared = list(_spared(package, book, layout))
    placement = ownership.place(layout, book.titles, book.names + _table_names(package), spared)
    sheets = {placement.sheets[sheet.key]: sheet for sheet in layout.sheets}
    active = book.active
    # Pointed anew first, so that they keep no retired sheet alive.
    for name, reference in placement.names.items():
        book.set_name(DefinedName(name, reference), hidden=name.startswith(ownership.PRIVATE))
    for key, title in placement.retired.items():
        _break_names(book, title)
        if _is_referred_to(package, book, title) or (title == active and not sheets):
            sheets[title] = ownership.emptied(key)
        else:
            book.remove_name(ownership.marker(key))
            book.remove_sheet(title)
    shown = _to_show(package, book, sheets, active)
    _graft(package, book, sheets, shown)
    for title, other in placement.before.items():
        book.move_before(title, other)
    for title, hidden in placement.hidden.items():
        book.set_hidden(title, hidden and title != shown)
    if shown != active:
        book.activate(shown)
    book.recalculate_on_opening()
    book.remove_name(_COPY)
    if origin:
        book.set_name(DefinedName(_COPY, _seal(package, book, origin)), hidden=True)
    book.store()
    return package.to_bytes()


def _to_show(package: Package, book: Book, sheets: dict[str, Sheet], active: str) -> str:
    """The answer, unless a sheet of the user's is selected.

    Those keep their exact bytes, and with two sheets selected, typing would go into both.
    """
    if active not in book.titles:
        return next(iter(sheets))
    first = next(iter(sheets), "")
    if not first or not sheets[first].leads or (first in book.titles and book.is_hidden(first)):
        return active
    parts = {title: book.sheet_part(title) for title in book.titles if title not in sheets}
    selected = [
        title for title, part in parts.items() if _SELECTED.search(package.parts.get(part, b""), 0, _HEAD)
    ]
    if not set(selected) <= set(ownership.our_sheets(book.titles, book.names).values()):
        return active
    for title in selected:
        package.parts[parts[title]] = _SELECTED.sub(rb"\1", package.parts[parts[title]], 1)
    return first


def holds_users_work(content: bytes, title: str) -> bool:
    """Whether `with_layout` would leave this sheet of ours alone, which has no charts of ours."""
    package = Package(content)
    part = Book(package).sheet_part(title)
    return _holds_users_work(package, part) or _holds_users_shapes(package, part, 0)


def is_untouched_copy(content: bytes, origin: str) -> bool:
    """Whether `with_layout` made it from that file, and nothing has saved it since."""
    with suppress(Exception):  # It may be no workbook at all.
        package = Package(content)
        book = Book(package)
        return DefinedName(_COPY, _seal(package, book, origin)) in book.names
    return False


def _seal(package: Package, book: Book, origin: str) -> str:
    digest = hashlib.sha256(origin.encode(errors="replace"))
    for name, part in sorted(package.parts.items()):
        if name != book.part and not name.startswith("["):
            digest.update(part)
    return f'"{digest.hexdigest()[:16]}"'


def _table_names(package: Package) -> list[DefinedName]:
    """A defined name must not be that of an Excel table."""
    tables = (part for part in package.parts if re.search(r"/tables/[^/]+\.xml$", part))
    return [DefinedName(package.xml(part).get("displayName", ""), "") for part in tables]


def _spared(package: Package, book: Book, layout: Layout) -> Iterator[str]:
    charts = {ownership.marker(sheet.key).lower(): len(sheet.charts) for sheet in layout.sheets}
    for mark, title in ownership.our_sheets(book.titles, book.names).items():
        part = book.sheet_part(title)
        if _holds_users_work(package, part) or _holds_users_shapes(package, part, charts.get(mark, math.inf)):
            yield title


def _holds_users_shapes(package: Package, part: str, our_charts: float) -> bool:
    """Our charts are known by name, or by number where a script that saved the file renamed them all."""
    drawing = package.related(part, "drawing")
    shapes = package.xml(drawing.part).iter("{*}cNvPr") if drawing else ()
    are_ours = [shape.get("name", "").startswith(ownership.PRIVATE) for shape in shapes]
    return not all(are_ours) and (any(are_ours) or len(are_ours) > our_charts)


def _holds_users_work(package: Package, part: str) -> bool:
    """Replacing the sheet would destroy it, and break whatever else in the file refers to it."""
    links = (link for one in package.reachable(part) for link in package.relationships(one))
    return any(link.kind in _USERS_WORK for link in links)


def _break_names(book: Book, title: str) -> None:
    """As Excel does when a sheet is deleted. They are pointed anew when the sheet comes back."""
    for name in book.names:
        if name.scope is None and ownership.sheet_of(name.refers_to) == title:
            if name.name.startswith(ownership.PUBLIC):
                book.set_name(name._replace(refers_to="#REF!"))
            elif name.name.startswith(ownership.PRIVATE) and not ownership.is_marker(name):
                book.remove_name(name.name)


def _is_referred_to(package: Package, book: Book, title: str) -> bool:
    """Excel takes a reference to a missing sheet for a link to another file."""
    mentions = [*ownership.mentions(title), f'sheet="{title}"']
    for name in book.names:
        if (
            name.scope != title
            and not ownership.is_marker(name)
            and any(m in name.refers_to for m in mentions)
        ):
            return True
    own = package.reachable(book.sheet_part(title))
    spellings = {
        escape(mention).replace("'", mark).encode() for mention in mentions for mark in ("'", "&apos;")
    }
    return any(
        spelling in part
        for name, part in package.parts.items()
        if name not in own and name != book.part and not re.search("docProps|sharedStrings", name)
        for spelling in spellings
    )


def _graft(package: Package, book: Book, sheets: dict[str, Sheet], shown: str) -> None:
    drafts = []
    for title, sheet in sheets.items():
        code_name = ""
        if title in book.titles:
            code_name = _code_name(package.parts[book.sheet_part(title)])
        drafts.append(Draft(sheet, title, title == shown, code_name))
    styles = _styles_part(package, book)
    stylesheet = Stylesheet(package.xml(styles))
    donor, parts = drafted(drafts, stylesheet)
    package.set_xml(styles, stylesheet.root)
    for (title, sheet), part in zip(sheets.items(), parts, strict=True):
        if title in book.titles:
            book.empty_sheet(title)
        book.set_sheet(title, package.adopt(donor, part), sheet.hidden)
        if sheet.filter:
            book.set_name(DefinedName("_xlnm._FilterDatabase", sheet.filter.on(title), title), hidden=True)
        if sheet.printed_columns:
            book.set_name(DefinedName("_xlnm.Print_Area", sheet.printed.on(title), title))
        if header := sheet.filter.top if sheet.filter else sheet.printed_header:
            book.set_name(DefinedName("_xlnm.Print_Titles", f"{quoted(title)}!${header}:${header}", title))


def _code_name(sheet: bytes) -> str:
    found = re.search(rb'sheetPr [^>]*codeName="([^"]*)"', sheet)
    return found[1].decode() if found else ""


def _styles_part(package: Package, book: Book) -> str:
    if link := package.related(book.part, "styles"):
        return link.part
    # Some exporters write none.
    part = package.adopt(outlined([]), "xl/styles.xml")
    package.relate(book.part, "styles", part)
    return part
