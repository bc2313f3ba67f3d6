"""A CSV file as a grid of text, in whichever encoding and with whichever separator it was exported."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NoReturn

from xlsolver.workbook.cells import LAST_COLUMN, LAST_ROW, Grid, Place, Value
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.sources.grids import MOST_TITLE_ROWS, check_rows, rows_above_data
from xlsolver.workbook.schema.limits import MOST_CELLS, MOST_UNPACKED_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "cp949",
    "cp950",
    "gb18030",
)
_FOREIGN = re.compile(r"[^\0-\x7f\xa0]{4}|[a-z][³¹¿][a-z]")
_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 50
_LARGEST_FILE = MOST_UNPACKED_BYTES // 5
"""A sheet's XML takes several times the room of its text."""
_LONGEST_CELL = 32_767
_EXPORT_AGAIN = "Export it again as CSV in UTF-8."


HeaderCount = Callable[[Sequence[str]], int]
"""How many cells of a line are headers of the table."""


def read_csv(path: Path, known: HeaderCount, encoding: str | None = None) -> tuple[Grid, str, list[Message]]:
    """The cells, their separator, and any warnings."""
    text, warnings = _decoded(_content(path), path, encoding)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        _refuse(path, "This is not a text file.", _EXPORT_AGAIN)
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text, re.IGNORECASE):
        _refuse(path, "This is a web page or XML, not CSV.", "Open it in Excel, and save it as .xlsx.")
    # Excel's own hint, on a line before the table.
    hint = re.match(r'"?sep=([^\r\n"])"?(\r\n|\n|\r)', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda one: _fit(text, one, known))
    lines = _lines(text, separator, path)
    _check_widths(lines, separator, known, path)
    rows: Iterator[dict[int, Value]] = (
        {column: cell for column, cell in enumerate(line, 1) if cell.strip()} for line in lines
    )
    return {number: row for number, row in enumerate(rows, 1) if row}, separator, warnings


def _refuse(path: Path, cause: str, remedy: str) -> NoReturn:
    raise InputError([Message(cause, remedy, sheet=path.name)])


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            _refuse(path, f"The file is past the limit of {_LARGEST_FILE // 10**6} MB.", "Export less of it.")
        return path.read_bytes()
    except OSError as error:
        _refuse(path, f"The file cannot be read: {error.strerror}.", "Check its name and folder.")


def _decoded(content: bytes, path: Path, given: str | None) -> tuple[str, list[Message]]:
    encoding = given or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").removeprefix("\ufeff"), []
    except LookupError:
        _refuse(path, f'There is no encoding "{given}".', "Give one such as utf-8, cp1250 or shift_jis.")
    except UnicodeError:
        code_page = None if encoding else _code_page(content)
    if code_page is None:
        _refuse(path, f"The text is not in {encoding or 'UTF-8, nor in a known code page'}.", _EXPORT_AGAIN)
    # Nothing marks a code page, so the buyer is shown what it gives.
    text = content.decode(code_page)
    sample = next(word for word in re.split(r'[,;\t"\r\n]', text) if not word.isascii())
    cause = f'The text is read as {code_page.replace("cp125", "Windows-125")}, which gives "{sample[:60]}".'
    remedy = "If that is garbled, export it again in UTF-8, or give --encoding."
    return text, [Message(cause, remedy, sheet=path.name)]


def _code_page(content: bytes) -> str | None:
    """Western text has its accents one or two at a time. A guess among all code pages often misses it."""
    western = content.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _FOREIGN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(content, cp_isolation=list(_CODE_PAGES)).best()
    return guess.encoding if guess else None if "\ufffd" in western else "cp1252"


def _fit(text: str, separator: str, known: HeaderCount) -> tuple[int, int, bool]:
    """The right separator gives the most headers, or else splits the most lines alike.

    A comma comes last, since it may also be a decimal mark.
    """
    start = io.StringIO(text[:100_000], newline="")
    lines = list(islice(csv.reader(start, delimiter=separator), _LINES_SEARCHED))
    widths = Counter(len(line) for line in lines if len(line) > 1)
    return max(map(known, lines), default=0), max(widths.values(), default=0), separator != ","


def _lines(text: str, separator: str, path: Path, is_quoted: bool = True) -> list[list[str]]:
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        _refuse(path, f"The file is past the limit of {MOST_CELLS:,} cells.", "Export less of it.")
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
        quoting=csv.QUOTE_MINIMAL if is_quoted else csv.QUOTE_NONE,
    )
    lines, filled, corner = [], 0, Place(path.name, 1, 1)
    try:
        for line in reader:
            # Some systems write ="007" to keep the zeros.
            lines.append([re.sub(r'^="(.*)"$', r"\1", cell) if cell[:1] == "=" else cell for cell in line])
            # Only a description is ever longer than a cell holds.
            lines[-1] = [cell[:_LONGEST_CELL] for cell in lines[-1]]
            check_rows(filled := filled + any(line), corner)
            if len(line) > LAST_COLUMN or len(lines) > LAST_ROW:
                _refuse(path, f"Line {len(lines)} does not fit in a sheet.", "Export less of it.")
    except csv.Error:
        # Between tabs or bars, many systems quote nothing, so a quotation mark is part of the text.
        if is_quoted and separator in "\t|":
            return _lines(text, separator, path, is_quoted=False)
        _refuse(path, f"Line {len(lines) + 1} has a quotation mark that is not closed.", _EXPORT_AGAIN)
    first = islice(filter(any, lines), 2 * MOST_TITLE_ROWS)
    check_rows(
        filled, corner, rows_above_data([[cell[0].isdigit() for cell in line if cell] for line in first])
    )
    return lines


def _check_widths(lines: list[list[str]], separator: str, known: HeaderCount, path: Path) -> None:
    """An unquoted 1,5 in a comma-separated file would shift its line's values into other columns."""
    first_lines = list(islice(lines, _LINES_SEARCHED))
    header = max(first_lines, key=known, default=[])
    if not known(header):
        return
    start = first_lines.index(header)
    for number, line in enumerate(lines[start + 1 :], start + 2):
        # The second header row of appendix form may be the longer one.
        if number == start + 2 and any(cell.upper().startswith("DL") for cell in line):
            header = max(header, line, key=len)
        elif any(line[len(header) :]):
            cause = f"Line {number} has {len(line)} values, but the header has {len(header)}."
            _refuse(path, cause, f'Put quotation marks round a value that contains "{separator}".')
