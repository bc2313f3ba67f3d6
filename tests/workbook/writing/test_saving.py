import errno
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from tests.workbook.packages import packed, parts_of
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.writing import SaveError, open_destination, swapping

RESULTS = Layout([Sheet("Summary")])

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions, links and signals")


@pytest.fixture
def plan(tmp_path, monkeypatch):
    for folder in ("work", "home", "temp"):
        (tmp_path / folder).mkdir()
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(tempfile, "gettempdir", lambda: str(tmp_path / "temp"))
    openpyxl.Workbook().save(tmp_path / "work" / "plan.xlsx")
    return tmp_path / "work" / "plan.xlsx"


def has_results(path):
    return "Summary" in openpyxl.load_workbook(path).sheetnames


def files_beside(path):
    return sorted(one.name for one in path.parent.iterdir())


def assert_saved_as_a_copy(destination, plan, reason, copy=None):
    before = plan.read_bytes()
    saved = destination.save(RESULTS)
    assert saved.path == (copy or plan.with_name("plan (results).xlsx")) and has_results(saved.path)
    assert reason in saved.warning and str(saved.path) in saved.warning
    assert plan.read_bytes() == before


def fill_disk(monkeypatch, writes):
    """The next few writes fail."""
    failures = iter([OSError(errno.ENOSPC, "No space left on device")] * writes)

    def fsync(_):
        if failure := next(failures, None):
            raise failure

    monkeypatch.setattr(os, "fsync", fsync)


def test_results_go_into_the_file(plan):
    destination = open_destination(plan)
    assert (destination.warning, destination.save(RESULTS)) == ("", (plan, ""))
    assert has_results(plan) and files_beside(plan) == ["plan.xlsx"]


def test_an_output_leaves_the_source_alone_and_can_be_written_again(plan):
    before, output = plan.read_bytes(), plan.with_name("copy.xlsx")
    for _ in range(2):
        assert open_destination(plan, output).save(RESULTS) == (output, "")
    assert has_results(output) and plan.read_bytes() == before


@pytest.mark.parametrize(("output", "cause"), [("copy.xlsm", "ending .xlsx"), ("no/copy.xlsx", "folder")])
def test_an_impossible_output_is_refused_before_the_solve(plan, output, cause):
    with pytest.raises(InputError, match=cause):
        open_destination(plan, plan.parent / output)


@pytest.mark.parametrize(
    ("lock", "program"), [("~$plan.xlsx", "Excel"), (".~lock.plan.xlsx#", "LibreOffice")]
)
def test_an_open_file_is_announced_and_left_alone(plan, lock, program):
    plan.with_name(lock).touch()
    destination = open_destination(plan)
    assert f"open in {program}" in destination.warning
    assert_saved_as_a_copy(destination, plan, f"open in {program}")


def test_a_strict_file_is_refused_before_the_solve(plan):
    parts = parts_of(plan.read_bytes())
    transitional = b"schemas.openxmlformats.org/officeDocument/2006"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(transitional, b"purl.oclc.org/ooxml/officeDocument")
    plan.write_bytes(packed(parts))
    with pytest.raises(InputError, match="Strict Open XML"):
        open_destination(plan)


def test_a_file_that_was_closed_in_time_gets_the_results(plan):
    plan.with_name("~$plan.xlsx").touch()
    destination = open_destination(plan)
    plan.with_name("~$plan.xlsx").unlink()
    assert destination.save(RESULTS) == (plan, "")


def test_a_file_that_cannot_be_swapped_is_left_alone(plan, monkeypatch):
    destination, replace = open_destination(plan), swapping._replace

    def refuse(temporary, path):
        if path == plan:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(temporary, path)

    monkeypatch.setattr(swapping, "_replace", refuse)
    assert_saved_as_a_copy(destination, plan, "Access is denied")
    assert files_beside(plan) == ["plan (results).xlsx", "plan.xlsx"]


def test_a_read_only_file_is_left_alone_and_no_earlier_copy_is_overwritten(plan):
    plan.chmod(0o444)
    plan.with_name("plan (results).xlsx").write_text("earlier")
    destination = open_destination(plan)
    assert "read-only" in destination.warning
    assert_saved_as_a_copy(destination, plan, "read-only", plan.with_name("plan (results 2).xlsx"))
    assert plan.with_name("plan (results).xlsx").read_text() == "earlier"


def test_a_change_during_the_solve_is_kept(plan):
    destination, times = open_destination(plan), plan.stat()
    changed = openpyxl.Workbook()
    changed.active["A1"] = "typed by a colleague"
    changed.save(plan)
    os.utime(plan, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert_saved_as_a_copy(destination, plan, "changed during the run")


def test_a_disk_that_fills_up_sends_the_results_home(plan, monkeypatch):
    destination = open_destination(plan)
    fill_disk(monkeypatch, writes=2)
    assert_saved_as_a_copy(destination, plan, "No space left", Path.home() / "plan (results).xlsx")
    assert files_beside(plan) == ["plan.xlsx"]


def test_with_every_disk_full_nothing_changes(plan, monkeypatch):
    destination, before = open_destination(plan), plan.read_bytes()
    fill_disk(monkeypatch, writes=99)
    with pytest.raises(SaveError, match="No file was changed"):
        destination.save(RESULTS)
    assert plan.read_bytes() == before and files_beside(plan) == ["plan.xlsx"]


def test_full_disks_are_told_before_the_solve(plan, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    with pytest.raises(InputError, match="disk that is full"):
        open_destination(plan)


@posix_only
def test_permissions_and_links_are_kept(plan):
    plan.chmod(0o640)
    link = plan.with_name("link.xlsx")
    link.symlink_to(plan.name)
    open_destination(link).save(RESULTS)
    assert link.is_symlink() and has_results(plan) and stat.S_IMODE(plan.stat().st_mode) == 0o640


@posix_only
def test_a_kill_at_any_point_leaves_the_old_file_or_the_new(plan):
    command = [sys.executable, Path(__file__).with_name("killed_save.py"), plan]
    outcomes = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    assert set(outcomes) == {"kill_at_line old", "kill_at_line new", "kill_at_byte old"}
