"""Rebuilds the workbooks in this folder: python templates/build.py"""

from pathlib import Path

from xlsolver.excel.building import add_buttons
from xlsolver.workbook.template import starter, template


def workbooks():
    examples = {"example": template("paper"), "business-example": template("business")}
    for stem, content in {"starter": starter(), "blank": template(), **examples}.items():
        yield Path(__file__).with_name(f"{stem}.xlsx"), content
        yield Path(__file__).with_name(f"{stem}.xlsm"), add_buttons(content)


if __name__ == "__main__":
    for path, content in workbooks():
        path.write_bytes(content)
