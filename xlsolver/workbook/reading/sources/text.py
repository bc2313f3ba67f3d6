"""A CSV file as a grid of text, in whichever encoding and with whichever separator it was exported."""

import codecs
import csv
import io
import re
from itertools import islice
from pathlib import Path
from typing import NoReturn

from xlsolver.workbook.cells import LAST_COLUMN, LAST_ROW
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.values.labels import meaning
from xlsolver.workbook.schema.limits import MOST_CELLS, MOST_UNPACKED_BYTES
from xlsolver.workbook.schema.parts import Table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 50
_LARGEST_FILE = MOST_UNPACKED_BYTES // 5
"""A sheet's XML takes several times the room of its text."""
_LONGEST_CELL = 32_767
_EXPORT_AGAIN = "Export it again as CSV in UTF-8."


def read_csv(path: Path, table: Table) -> tuple[list[list[str]], list[Message]]:
    """The lines, and any warnings."""
    text, warnings = _decoded(_content(path), path)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        _refuse(path, "This is not a text file.", _EXPORT_AGAIN)
    # Excel's own hint, on a line before the table.
    hint = re.match(r'"?sep=([^\r\n"])"?(\r\n|\n|\r)', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda one: _fit(text, one, table))
    lines = _lines(text, separator, path)
    _check_widths(lines, separator, table, path)
    return lines, warnings


def _refuse(path: Path, cause: str, remedy: str) -> NoReturn:
    raise InputError([Message(cause, remedy, sheet=path.name)])


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            _refuse(path, f"The file is past the limit of {_LARGEST_FILE // 10**6} MB.", "Export less of it.")
        return path.read_bytes()
    except OSError as error:
        _refuse(path, f"The file cannot be read: {error.strerror}.", "Check its name and folder.")


def _decoded(content: bytes, path: Path) -> tuple[str, list[Message]]:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if encoding or "\ufffd" in text:
        _refuse(path, "The text is not in UTF-8, UTF-16 or Windows-1252.", _EXPORT_AGAIN)
    # Nothing marks a code page, so the buyer is shown what it gives.
    sample = next(word for word in re.split(r'[,;\t"\r\n]', text) if not word.isascii())
    cause = f'The text is read as Windows-1252, which gives "{sample[:60]}".'
    return text, [Message(cause, "If that is garbled, export it again in UTF-8.", sheet=path.name)]


def _known_headers(line: list[str], table: Table) -> int:
    return len({meaning(cell, table) for cell in line} - {None})


def _fit(text: str, separator: str, table: Table) -> tuple[int, int]:
    """The right separator splits some line into the most of the table's headers."""
    lines = [line.replace('"', "").split(separator) for line in text[:100_000].splitlines()[:_LINES_SEARCHED]]
    return max(((_known_headers(line, table), len(line)) for line in lines), default=(0, 0))


def _lines(text: str, separator: str, path: Path) -> list[list[str]]:
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        _refuse(path, f"The file is past the limit of {MOST_CELLS:,} cells.", "Export less of it.")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    lines = []
    try:
        for line in reader:
            # Some systems write ="007" to keep the zeros.
            lines.append([re.sub(r'^="(.*)"$', r"\1", cell) if cell[:1] == "=" else cell for cell in line])
            if len(line) > LAST_COLUMN or len(lines) > LAST_ROW or any(len(c) > _LONGEST_CELL for c in line):
                _refuse(path, f"Line {len(lines)} does not fit in a sheet.", "Export less of it.")
    except csv.Error:
        _refuse(path, f"Line {len(lines) + 1} has a quotation mark that is not closed.", _EXPORT_AGAIN)
    return lines


def _check_widths(lines: list[list[str]], separator: str, table: Table, path: Path) -> None:
    """An unquoted 1,5 in a comma-separated file would shift its line's values into other columns."""
    first_lines = list(islice(lines, _LINES_SEARCHED))
    header = max(first_lines, key=lambda line: _known_headers(line, table), default=[])
    if not _known_headers(header, table):
        return
    start = first_lines.index(header)
    for number, line in enumerate(lines[start + 1 :], start + 2):
        # The second header row of appendix form may be the longer one.
        if number == start + 2 and any(cell.upper().startswith("DL") for cell in line):
            header = max(header, line, key=len)
        elif any(line[len(header) :]):
            cause = f"Line {number} has {len(line)} values, but the header has {len(header)}."
            _refuse(path, cause, f'Put quotation marks round a value that contains "{separator}".')
