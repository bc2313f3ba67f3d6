"""What only Windows does: its runtime, its registry, its pipes and its batch files."""

import json
import os
import shutil
import subprocess
import sys
import winreg
from contextlib import contextmanager
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from benchmarks.workbooks import saved
from tests import shop
from tests.conftest import REPOSITORY
from tests.windows.conftest import disposable_only
from xlsolver.cli.app import execute
from xlsolver.excel import doctor, installing

XLSOLVER = [sys.executable, "-P", "-m", "xlsolver"]
DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender"
WIN32_RULE = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"


def output_of(*command, **environment):
    done = subprocess.run(
        command, env=os.environ | environment, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    return done.returncode, done.stdout, done.stderr


@contextmanager
def registry(root, key, name, value):
    with winreg.CreateKey(root, key) as opened:
        try:
            before = winreg.QueryValueEx(opened, name)
        except FileNotFoundError:
            before = None
        winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, value)
        try:
            yield
        finally:
            winreg.SetValueEx(opened, name, 0, *before[::-1]) if before else winreg.DeleteValue(opened, name)


@disposable_only
def test_windows_bat_left_an_addin_and_shortcuts_that_work(tmp_path):
    folder = Path(os.environ["LOCALAPPDATA"], "Programs", "xlsolver")
    assert Path(installing.__file__).is_relative_to(folder)
    assert doctor._current(installing.addin_path())
    log = Path("C:/installer.log").read_text("utf-8")
    assert "Done. Start Excel" in log and "ok       Compiled search" in log and "ok       CBC" in log
    status, _, said = output_of(
        "cmd", "/c", folder / "xlsolver.bat", "new", tmp_path / "new plan.xlsx", "--starter"
    )
    assert status == 0 and "Made" in said and (tmp_path / "new plan.xlsx").exists()


def test_windows_bat_inside_a_zip_file_says_to_unpack_it(tmp_path):
    status, said, _ = output_of("cmd", "/c", shutil.copy(REPOSITORY / "install" / "Windows.bat", tmp_path))
    assert status == 1 and "Extract All" in said


@pytest.mark.parametrize(("installer", "words"), [("raise SystemExit(1)", "python.org"), ("", "")])
def test_windows_bat_passes_over_an_unsuitable_python_and_passes_on_a_failure(tmp_path, installer, words):
    failing = "import sys; sys.exit(0 if sys.argv[1:] else 7)"
    (tmp_path / "install.py").write_text(installer or failing)
    status, said, _ = output_of("cmd", "/c", shutil.copy(REPOSITORY / "install" / "Windows.bat", tmp_path))
    assert status == (1 if installer else 7) and words in said


@pytest.fixture
def no_cpp_runtime():
    with registry(winreg.HKEY_CURRENT_USER, r"Software\Wine\DllOverrides", "msvcp140", ""):
        yield


@disposable_only
@pytest.mark.usefixtures("no_cpp_runtime")
def test_without_the_cpp_runtime_install_and_solve_succeed_and_say_what_to_get(tmp_path):
    status, _, said = output_of(*XLSOLVER, "install", APPDATA=str(tmp_path))
    assert status == 0 and "Visual C++ Redistributable" in said
    assert list(tmp_path.rglob("xlsolver.xlam"))

    book = saved("tender:1x40x100", 0, tmp_path)
    status, printed, _ = output_of(*XLSOLVER, "solve", book, "--json", "--gap", "90%", "--time-limit", "600")
    result = json.loads(printed)
    assert status == 0 and result["orders"] and "Visual C++ Redistributable" in result["warnings"][-1]


def test_a_redirected_message_keeps_its_letters(tmp_path):
    status, _, said = output_of(*XLSOLVER, "check", shop.saved(tmp_path / "Łódź 茶.xlsx"))
    assert status == 0 and "Łódź 茶.xlsx is ready" in said


@disposable_only
@pytest.mark.parametrize(
    ("key", "name", "value", "is_barred"),
    [
        (r"Windows Defender Exploit Guard\ASR\Rules", WIN32_RULE, "1", True),
        (r"Windows Defender Exploit Guard\ASR\Rules", WIN32_RULE, "2", False),
        ("Policy Manager", "ASRRules", f"d4f940ab-401b-4efc-aadc-ad5f3c50688a=2|{WIN32_RULE}=1", True),
    ],
)
def test_the_addin_declares_no_call_into_windows_where_defender_bars_them(
    tmp_path, key, name, value, is_barred
):
    with registry(winreg.HKEY_LOCAL_MACHINE, rf"{DEFENDER}\{key}", name, value):
        addin = tmp_path / "xlsolver.xlam"
        assert execute(["install", "--output", str(addin)], 0.0) == 0
        assert doctor._current(addin)
        if is_barred:
            with pytest.raises(RuntimeError, match="Defender"):
                doctor._current(installing.addin_path())
    with ExcelFile(addin) as file:
        assert any("Declare " in source for source in file.vba_modules().values()) != is_barred


@disposable_only
def test_an_unsaved_workbooks_files_go_to_documents_where_onedrive_has_moved_it(tmp_path):
    key = r"Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
    code = (
        "from types import SimpleNamespace as Box; from xlsolver.excel.click import Click;"
        "print(Click(Box(ask=lambda kind: '\\nBook1'), '').home)"
    )
    with registry(winreg.HKEY_CURRENT_USER, key, "Personal", str(tmp_path)):
        assert output_of(sys.executable, "-c", code)[1].strip() == str(tmp_path / "Book1.xlsx")


@disposable_only
def test_excel_is_found_where_its_installer_registers_it():
    key = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    with registry(winreg.HKEY_CURRENT_USER, key, "", f'"{sys.executable}"'):
        assert doctor.excel_program() == Path(sys.executable)
