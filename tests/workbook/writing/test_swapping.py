"""The swap on Windows, with a stand-in for ReplaceFileW that fails as its documentation says it may."""

from pathlib import Path

import pytest

from tests.excel.shop import shop
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.writing import open_destination, swapping

SHARING_VIOLATION, NOT_SUPPORTED, OLD_FILE_MOVED = 32, 50, 1177


@pytest.fixture
def failures(monkeypatch):
    """The errors that the next calls give."""
    failures = []

    def replace_file(path, new, backup):
        if not failures or failures[0] == OLD_FILE_MOVED:
            path.rename(backup)
        if failures:
            error = OSError(13, "It is in use")
            error.winerror = failures.pop(0)
            raise error
        new.rename(path)

    monkeypatch.setattr(swapping, "is_windows", lambda: True)
    monkeypatch.setattr(swapping, "_replace_file", replace_file)
    monkeypatch.setattr(swapping, "_PAUSE_SECONDS", 0)
    return failures


@pytest.fixture
def files(tmp_path):
    (tmp_path / "new.tmp").write_text("new")
    (tmp_path / "plan.xlsm").write_text("old")
    return tmp_path / "new.tmp", tmp_path / "plan.xlsm"


@pytest.mark.parametrize("errors", [[], [SHARING_VIOLATION, OLD_FILE_MOVED], [NOT_SUPPORTED] * 99])
def test_a_brief_lock_or_a_drive_without_the_call_does_not_stop_it(failures, files, errors):
    failures += errors
    swapping.swap(*files, Path.read_text)
    assert {file.name: file.read_text() for file in files[0].parent.iterdir()} == {"plan.xlsm": "new"}


@pytest.mark.parametrize("error", [SHARING_VIOLATION, OLD_FILE_MOVED])
def test_a_lasting_failure_leaves_the_old_file_under_its_name(failures, files, error):
    failures += [error] * 99
    with pytest.raises(OSError, match="in use"):
        swapping.swap(*files, Path.read_text)
    assert [file.read_text() for file in files] == ["new", "old"]


def test_a_copy_of_a_received_file_is_marked_as_received_too(failures, tmp_path):
    """Off Windows a stream is a file of its own, which stays behind when the draft is renamed."""
    (source := tmp_path / "plan.xlsx").write_bytes(shop())
    Path(f"{source}:Zone.Identifier").write_text("ZoneId=3")
    saved = open_destination(source, tmp_path / "copy.xlsx").save(Layout([Sheet("Summary")]))
    marks = [*tmp_path.glob(".xlsolver-*:Zone.Identifier"), Path(f"{saved.path}:Zone.Identifier")]
    assert marks[0].read_text() == "ZoneId=3"
