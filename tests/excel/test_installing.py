import errno
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from xlsolver.cli.addin import install
from xlsolver.excel import installing
from xlsolver.optimize.search import compiled


@pytest.fixture
def system(monkeypatch, tmp_path):
    """Installs as that system would, into an empty home."""
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return lambda name: monkeypatch.setattr(installing, "sys", SimpleNamespace(platform=name))


def files_in(folder):
    return sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())


def test_windows_gets_the_addin_in_xlstart(system, tmp_path):
    system("win32")
    addin = installing.install()
    assert files_in(tmp_path) == ["Microsoft/Excel/XLSTART/xlsolver.xlam"]
    assert "xl/vbaProject.bin" in zipfile.ZipFile(addin).namelist()
    assert installing.uninstall() == [addin]
    assert files_in(tmp_path) == installing.uninstall() == []


def test_macos_also_gets_the_script_that_starts_python(system, tmp_path):
    system("darwin")
    installing.install()
    assert files_in(tmp_path) == [
        "Library/Application Scripts/com.microsoft.Excel/xlsolver.applescript",
        "Library/Group Containers/UBF8T346G9.Office/"
        "User Content.localized/Startup.localized/Excel/xlsolver.xlam",
    ]
    assert len(installing.uninstall()) == 2
    assert files_in(tmp_path) == []


def test_a_python_whose_files_windows_redirects_does_not_claim_success(system, tmp_path, monkeypatch):
    system("win32")
    private = tmp_path / "Packages" / "PythonSoftwareFoundation.Python.3.12" / "LocalCache" / "Roaming"
    private.mkdir(parents=True)
    monkeypatch.setattr(Path, "resolve", lambda path: private / path.name)
    with pytest.raises(installing.InstallError, match=r"Microsoft Store.*python\.org"):
        installing.install()


def test_a_refusal_by_macos_is_not_blamed_on_excel(system, monkeypatch):
    def refuse(path, **_):
        raise PermissionError(errno.EPERM, "Operation not permitted", str(path))

    system("darwin")
    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(installing.InstallError, match="Privacy & Security") as refusal:
        installing.install()
    assert "Close Excel" not in str(refusal.value)


@pytest.mark.parametrize(("folder", "warned"), [("Downloads", True), ("Library/Application Support", False)])
def test_an_environment_that_macos_guards_is_warned_of(system, tmp_path, folder, warned):
    system("darwin")
    installing.sys.prefix = str(tmp_path / folder / "xlsolver" / ".venv")
    assert (folder in installing.out_of_reach()) == warned


def test_a_system_without_excel_is_told_of_output(system):
    system("linux")
    with pytest.raises(installing.InstallError, match="--output"):
        installing.install()


def test_an_addin_that_cannot_be_replaced_gets_a_remedy(system):
    system("win32")
    installing.addin_path().mkdir(parents=True)
    with pytest.raises(installing.InstallError, match="Close Excel"):
        installing.install()


def test_the_command_compiles_the_search_too(system, monkeypatch):
    system("win32")
    monkeypatch.setattr(compiled, "warm_up", warm_up := Mock())
    install()
    assert installing.addin_path().exists() and warm_up.call_count == 1
