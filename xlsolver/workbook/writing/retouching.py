"""Small changes that a layout cannot express. None alters a cell of the user's."""

import re
from collections.abc import Mapping
from xml.sax.saxutils import escape

from xlsolver.workbook import ownership
from xlsolver.workbook.writing.book import Book
from xlsolver.workbook.writing.package import Package

_SELECTED = re.compile(rb'(<(?:\w+:)?sheetView\b[^>]*?) tabSelected="(?:1|true)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def retouched(content: bytes, front: str, notices: Mapping[str, str]) -> bytes:
    """It opens on our sheet with the key `front`.

    `notices` gives, by a name that it refers to, what a formula on our sheets now shows. Programs that do not
    calculate on opening would show its old value.
    """
    package = Package(content)
    book = Book(package)
    ours = ownership.our_sheets(book.titles, book.names)
    shown = ours[ownership.marker(front).lower()]
    for title in book.titles:
        part = book.sheet_part(title)
        # With two sheets selected, typing would go into both.
        sheet = _SELECTED.sub(rb"\1", package.parts[part], count=1)
        if title == shown:
            sheet = sheet.replace(b"<sheetView ", b'<sheetView tabSelected="1" ', 1)
        for name, text in notices.items() if title in ours.values() else ():
            empty_value = rb"(>[^<]*%b[^<]*</f>)(?:<v ?/>|<v>[^<]*</v>)?" % name.encode()
            sheet = re.sub(
                rb"(<f\b[^>]*)" + empty_value, rb"\1\2<v>%b</v>" % escape(text).encode(), sheet, count=1
            )
        package.parts[part] = sheet
    book.activate(shown)
    book.store()
    return package.to_bytes()


def handed_over(content: bytes, key: str) -> tuple[bytes, str | None]:
    """Our sheet with this key becomes the user's if they typed a formula on it. Gives its name if so."""
    package = Package(content)
    book = Book(package)
    title = ownership.sheet_with(key, book.titles, book.names)
    if title is None or not _FORMULA.search(package.parts[book.sheet_part(title)]):
        return content, None
    book.remove_name(ownership.marker(key))
    book.store()
    return package.to_bytes(), title
