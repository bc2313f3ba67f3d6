"""A sheet's XML as batches of cells, still as text.

Excel and nearly all libraries write cells in one way, which a pattern matches several times faster than an
XML parser walks it. Any other sheet goes to the parser.
"""

import re
from collections.abc import Collection, Iterator
from html import unescape
from typing import NamedTuple

from lxml import etree
from openpyxl.utils.cell import column_index_from_string

from xlsolver.workbook.cells import LAST_COLUMN, column_letters
from xlsolver.workbook.reading.sources.package import Package

RawCell = tuple[str, str, str, str, str]
"""Its column's letters, row and further attributes; "f" for a formula; and its text behind a ">", if any."""

_CELL = re.compile(
    r'<c r="([A-Z]+)(\d+)"([^>/]*)(?:/>|>(?:<(f)(?:[^>]*/>|[^<]*</f>))?'
    r"(?:<(?:v|is><t)(?: [^>]*|/)?(>[^<]*)(?:</[vt]>)?(?:</is>)?)?</c>)"
)
_MERGE = re.compile(r'<mergeCell ref="([^"]*)"')
_USUAL_START = re.compile(
    rb"(\xef\xbb\xbf)?(<\?xml version=.1.0.( encoding=.(?i:utf-8).)?( standalone=.\w+.)? ?\?>)?"
    rb"\s*<worksheet[ >]"
)
_UNUSUAL = re.compile(r"<(?:!|c(?! r=)\W)")
_ROW_END = b"</row>"
_BYTES_AT_ONCE = 1 << 20


class Batch(NamedTuple):
    cells: list[RawCell]
    merges: list[str]


class UnusualError(Exception):
    """The pattern cannot vouch for this sheet."""


def matched(package: Package, part: str) -> Iterator[Batch]:
    """Raises UnusualError, maybe after some batches, unless the pattern takes in every cell."""
    return map(_batch, _whole_rows(package, part))


def filled_rows(package: Package, part: str, letters: Collection[str]) -> Iterator[list[int]]:
    """The numbers of those with a value in one of these columns. One cell a row is enough to tell."""
    columns = b"[A-Z]+" if len(letters) == LAST_COLUMN else "|".join(letters).encode()
    filled = re.compile(
        rb'<c r="(?:%b)(\d+)"[^>/]*>(?:<f[^>]*/>|<f[^<]*</f>)?<(?:v>[^<]|is>)' % columns
    ).search
    for xml in _whole_rows(package, part):
        yield [int(cell[1]) for cell in map(filled, xml.split(_ROW_END)) if cell]


def _whole_rows(package: Package, part: str) -> Iterator[bytes]:
    with package.open(part) as stream:
        rest = stream.read(_BYTES_AT_ONCE)
        if not _USUAL_START.match(rest):
            raise UnusualError
        while more := stream.read(_BYTES_AT_ONCE):
            rows, end, rest = rest.rpartition(_ROW_END)
            yield rows + end
            rest += more
    if not rest.rstrip().endswith(b"</worksheet>"):
        raise UnusualError
    yield rest


def _batch(xml: bytes) -> Batch:
    text = xml.decode()
    cells, merges = _CELL.findall(text), _MERGE.findall(text)
    if len(cells) != text.count("<c r=") or len(merges) != text.count("<mergeCell ") or _UNUSUAL.search(text):
        raise UnusualError
    if "&" in text:
        cells = [(*cell[:4], unescape(cell[4])) if "&" in cell[4] else cell for cell in cells]
    return Batch(cells, merges)


def parsed(package: Package, part: str) -> Iterator[Batch]:
    """A row at a time. Rows and cells without an address follow the one before."""
    number = 0
    for element in package.elements(part, "row", "mergeCell"):
        if element.tag.endswith("}mergeCell"):
            yield Batch([], [element.get("ref", "")])
            continue
        number, column, cells = int(element.get("r") or number + 1), 0, []
        for cell in element:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            attributes = f' s="{cell.get("s", "0")}" t="{cell.get("t", "n")}"'
            cells.append((column_letters(column), str(number), attributes, *_content(cell)))
        yield Batch(cells, [])


def _content(cell: etree._Element) -> tuple[str, str]:
    formula = text = ""
    for part in cell:
        if part.tag.endswith("}v"):
            text = ">" + (part.text or "")
        elif part.tag.endswith("}f"):
            formula = "f"
        elif part.tag.endswith("}is"):
            return formula, ">" + joined_runs(part)
    return formula, text


def joined_runs(item: etree._Element) -> str:
    """Rich text comes in runs. The reading aids of Japanese text are not part of it."""
    if len(item) == 1 and (only := item[0]).tag.endswith("}t"):
        return only.text or ""
    return "".join(run.text or "" for part in item.iterchildren("{*}t", "{*}r") for run in part.iter("{*}t"))
