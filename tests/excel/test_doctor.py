import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.excel import calc_engine
from xlsolver.excel import doctor, host, installing, trial
from xlsolver.excel.building import ADDIN, build_addin
from xlsolver.optimize import solving
from xlsolver.optimize.solvers import cbc


@pytest.fixture
def addin(monkeypatch, tmp_path):
    """Where the doctor, who believes in an Excel and in the solvers, looks for the add-in."""
    monkeypatch.setattr(doctor, "excel_program", lambda: Path("excel"))
    monkeypatch.setattr(doctor, "_solve_with", lambda solver: "")
    monkeypatch.setattr(installing, "addin_path", lambda: tmp_path / ADDIN)
    monkeypatch.setattr(installing, "script_path", lambda: None)
    return tmp_path / ADDIN


def findings():
    return {finding.topic: finding for finding in doctor.examine()}


def test_a_missing_addin_and_one_for_another_python_each_get_a_remedy(addin):
    assert "missing" in findings()["Add-in"].detail
    build_addin(addin, Path("/another/python"))
    finding = findings()["Add-in"]
    assert (finding.state, "another Python" in finding.detail) == ("problem", True)
    assert "xlsolver install" in finding.remedy


def test_the_solvers_are_tried_and_a_broken_one_is_a_finding(monkeypatch):
    monkeypatch.setattr(doctor, "excel_program", lambda: None)
    assert {found.state for topic, found in findings().items() if topic != "Excel"} == {"ok"}
    monkeypatch.setattr(solving, "solve", None)
    assert findings()["CBC"].state == "problem"


@pytest.mark.parametrize(
    ("system", "machine", "words"), [("darwin", "arm64", "Rosetta"), ("win32", "ARM64", "on ARM")]
)
def test_a_processor_without_cbc_is_no_reason_to_reinstall(monkeypatch, tmp_path, system, machine, words):
    (other := tmp_path / "cbc").write_bytes(b"\xcf\xfa\xed\xfe for another processor")
    other.chmod(0o755)
    monkeypatch.setattr(cbc, "executable", lambda: str(other))
    monkeypatch.setattr(doctor, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(doctor.platform, "machine", lambda: machine)
    finding = doctor._cbc()
    assert (finding.state, words in finding.detail, finding.remedy) == ("skipped", True, "")


def test_the_report_does_not_name_the_user(monkeypatch, tmp_path):
    monkeypatch.setattr(Path, "home", lambda: Path("/Users/zoe.k"))
    monkeypatch.setattr(doctor.getpass, "getuser", lambda: "zoe.k")
    detail = rf"{Path.home()}/a and D:\Zoe.K\b are missing"
    doctor.write_report([doctor.Finding("Add-in", "problem", detail, "Install.")], tmp_path / "report")
    written = (tmp_path / "report").read_text()
    assert written == "problem  Add-in: ~/a and D:\\USER\\b are missing\n         Install.\n"


def test_xlwings_is_kept_from_ending_other_excels_and_running_their_macros(monkeypatch):
    ended, left = [], []
    windows = SimpleNamespace(Apps=type("Apps", (), {"cleanup": staticmethod(lambda: ended.append("all"))}))
    monkeypatch.setattr(host.atexit, "unregister", left.append)
    host.tame({"xlwings._xlwindows": windows, "xlwings._xlmac": SimpleNamespace(cleanup="its clean-up")})
    windows.Apps.cleanup()
    assert (ended, left, windows.N_COM_ATTEMPTS) == ([], ["its clean-up"], 1)


def test_xlwings_still_ends_processes_only_in_the_places_that_are_tamed():
    folder = Path(host.xlwings.__file__).parent
    windows, mac = ((folder / name).read_text("utf-8") for name in ("_xlwindows.py", "_xlmac.py"))
    clean_up = windows[
        windows.index("    def cleanup():") : windows.index("    def __iter__", windows.index("class Apps"))
    ]
    assert windows.count("taskkill") == clean_up.count("taskkill") == 1
    assert "\nN_COM_ATTEMPTS = 0" in windows and "@atexit.register\ndef cleanup():" in mac


@pytest.mark.parametrize(
    ("ours", "others", "quits"), [(True, [], 1), (True, ["Mine.xlsx"], 0), (False, [], 0)]
)
def test_only_an_excel_that_we_started_and_nobody_uses_is_ended(monkeypatch, ours, others, quits):
    books, calls = [], []
    for name in ["doctor.xlsm", *others]:
        books.append(SimpleNamespace(name=name, close=lambda: books.pop(0)))
    monkeypatch.setattr(trial.psutil, "wait_procs", lambda processes, timeout: (processes, []))
    trial._end(
        SimpleNamespace(books=books, quit=lambda: calls.append("quit")), ours and "ours", {"doctor.xlsm"}
    )
    assert ([book.name for book in books], len(calls)) == (others, quits)


@pytest.mark.skipif(sys.platform != "linux", reason="where there is an Excel, run xlsolver doctor itself")
def test_the_self_test_passes_what_libreoffice_can_do_and_finds_what_it_cannot(
    app, folder, addin, monkeypatch
):
    test = trial.SelfTest(app, addin.parent)
    calc_engine.call("lend_functions", test._book.name)
    monkeypatch.setattr(trial, "in_new_excel", lambda program: nullcontext(test))
    build_addin(addin)
    try:
        assert "Excel loaded" in findings()["Startup folder"].detail
        found = {finding.topic: finding for finding in doctor._try_in_excel(Path("excel"), folder / ADDIN)}
        problems = {topic: finding.detail for topic, finding in found.items() if finding.state == "problem"}
        assert set(problems) == {"Ribbon", "Charts"}, problems
        assert set(found) > {"Startup folder", "Solve", "Cells", "Names", "Functions"}
        assert "all 10 functions" in found["Functions"].detail
        assert found["Solving from a formula"].state == "skipped"

        test._book.sheets["Orders"].range("Z9").value = 1
        with pytest.raises(RuntimeError, match=r"1 of \d+ cells differ: Orders!Z9 is 1.0, not None"):
            test.cells()
    finally:
        run = app.macro(f"{ADDIN}!XlsolverAbandon")
        run()
        test._book.close()
