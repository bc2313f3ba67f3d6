"""What the add-in must know of how a Windows computer is set up."""

import ctypes
import re
import sys
from contextlib import suppress
from pathlib import Path

_DOCUMENTS = 5  # CSIDL_PERSONAL
_WIN32_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
"""Defender's rule "Block Win32 API calls from Office macros". It blocks in state 1, and in 6 it warns."""
_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_PLACES_OF_THE_RULE = {
    rf"SOFTWARE\Policies\{_RULES}": _WIN32_RULE,
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager": "ASRRules",
    rf"SOFTWARE\{_RULES}": _WIN32_RULE,
}
"""As set by group policy, by Intune, and on the computer itself."""


def documents_folder() -> Path:
    """OneDrive and companies move it, so Windows is asked."""
    documents = Path.home() / "Documents"
    if sys.platform == "win32":
        found = ctypes.create_unicode_buffer(1024)
        if not ctypes.windll.shell32.SHGetFolderPathW(None, _DOCUMENTS, None, 0, found):
            documents = Path(found.value)
    return documents if documents.is_dir() else Path.home()


def bars_win32_calls() -> bool:
    """Whether Defender may block a macro file for declaring a call into Windows."""
    if sys.platform == "win32":
        import winreg

        for key, name in _PLACES_OF_THE_RULE.items():
            with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
                setting = f"{name}={winreg.QueryValueEx(opened, name)[0]}"
                if re.search(rf"{_WIN32_RULE}=[16]", setting, re.IGNORECASE):
                    return True
    return False
