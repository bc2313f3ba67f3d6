"""Workbooks and a program made with release 1 give what they gave then.

Release 1 made both workbooks with `new`. It also imported the cafe's demand, and solved the cafe.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.release_1 import script

HERE = Path(__file__).parent
RECORDED = json.loads((HERE / "recorded.json").read_text(encoding="utf-8"))


def assert_kept(then, now, where):
    """Later releases may add keys."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), where
        for key, value in then.items():
            assert_kept(value, now[key], f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for position, (old, new) in enumerate(zip(then, now, strict=True)):
            assert_kept(old, new, f"{where}/{position}")
    else:
        assert now == (pytest.approx(then, abs=1e-5) if isinstance(then, float) else then), where


@pytest.mark.parametrize("part", RECORDED)
def test_the_program_finds_the_same(part, tmp_path, monkeypatch):
    for workbook in HERE.glob("*.xlsx"):
        shutil.copy(workbook, tmp_path)
    monkeypatch.chdir(tmp_path)
    assert_kept(RECORDED[part], getattr(script, part)(), part)
