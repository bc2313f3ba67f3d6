"""Workbooks and a program made with release 2 give what they gave then.

Release 2 made the starter and the bakery with `new`. It imported the workshop from two price lists, one of
them by its table Columns, and from lines of demand and of open orders. It solved that and rolled it, and once
a Count was typed it solved the rolled one.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.release_1.test_release_1 import assert_kept
from tests.release_2 import script

HERE = Path(__file__).parent
RECORDED = json.loads((HERE / "recorded.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", RECORDED)
def test_the_program_finds_the_same(part, tmp_path, monkeypatch):
    for workbook in HERE.glob("*.xlsx"):
        shutil.copyfile(workbook, tmp_path / workbook.name)
    monkeypatch.chdir(tmp_path)
    assert_kept(RECORDED[part], getattr(script, part)(), part)
