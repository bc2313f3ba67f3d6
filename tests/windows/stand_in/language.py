"""The parts of VBA that pyOpenVBA leaves out: files, programs, DLLs and boxes."""

import ctypes
import os
import re
import subprocess

import pythoncom
from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._intrinsics import INTRINSICS
from pyopenvba.interpreter._runtime import Interpreter

from tests.windows.stand_in.com import Remote

OK, CANCEL, YES, NO, YES_NO_CANCEL = 1, 2, 6, 7, 3

REWRITES = {
    r"Open (.*) For Output As #handle": r'FileOpen \1, "w", handle',
    r"Open (.*) For Input As #handle": r'FileOpen \1, "r", handle',
    r"Print #handle,": "FilePrint handle,",
    r"Close #handle": "FileClose handle",
    r"Line Input #handle, text": "text = FileLine(handle)",
    r"\b(Kill|MkDir|RmDir) ": r"File\1 ",
    r"If LoadLibraryW\(": "If LoadDll(",
    r"failure = Activate\d\d\(server, commandLine, 1\)": "Set server = StartServer(commandLine)",
    # No test may fail because the machine is slow. The tests in LibreOffice try these limits.
    r"(Const LOOKS_\w+ As Long = )\d+": r"\g<1>999999",
}
UNHURRIED = "import xlsolver.excel.plans as plans; plans.QUICK_SECONDS = 600; "

replies, boxes = [], []
"""What the user will give in the next boxes, and what each box said. With no reply they take the default."""
_files, _listing, _dlls = {}, [], []


def runnable(source):
    for statement, call in REWRITES.items():
        source = re.sub(statement, call, source)
    return source


def in_code_page(text):
    """VBA hands Windows its texts so."""
    return text.encode("mbcs", "replace").decode("mbcs")


def shell(line, style=0):
    hidden = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESHOWWINDOW, wShowWindow=style)
    return subprocess.Popen(
        in_code_page(line), startupinfo=hidden, creationflags=subprocess.CREATE_NEW_CONSOLE
    ).pid


def next_in_folder(path=None):
    if path:
        _listing[:] = os.listdir(path)  # noqa: PTH208
    return _listing.pop() if _listing else ""


def open_file(path, mode, handle):
    _files[handle] = open(path, mode, encoding="mbcs")  # noqa: PTH123, SIM115


def is_at_end(handle):
    position = _files[handle].tell()
    is_end = not _files[handle].readline()
    _files[handle].seek(position)
    return is_end


def load_dll(path):
    _dlls.append(ctypes.WinDLL(path))
    return 1


def start_server(line):
    variant = (ctypes.c_void_p * 3)()
    line = line.replace('-c "', f'-c "{UNHURRIED}')
    if _dlls[-1].XLPyDLLActivateAuto(variant, line.encode("mbcs", "replace"), 1):
        raise vba.error(1000, ctypes.wstring_at(variant[1]))
    return Remote(pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch))


def reply_to(prompt, default):
    boxes.append(prompt)
    return replies.pop(0) if replies else default


def message_box(prompt, style=0, title=""):
    if style & 7 == YES_NO_CANCEL:
        return {"yes": YES, "no": NO, "cancel": CANCEL}[reply_to(prompt, "yes")]
    boxes.append(prompt)
    return OK


FUNCTIONS = {
    "Environ": lambda name: in_code_page(os.environ.get(name, "")),
    "Shell": shell,
    "Dir": next_in_folder,
    "EOF": is_at_end,
    "FreeFile": lambda: max(_files, default=0) + 1,
    "FileLen": os.path.getsize,
    "FileKill": os.remove,
    "FileMkDir": os.mkdir,
    "FileRmDir": os.rmdir,
    "FileOpen": open_file,
    "FileClose": lambda handle: _files.pop(handle).close(),
    "FilePrint": lambda handle, text: print(text, file=_files[handle]),
    "FileLine": lambda handle: _files[handle].readline().rstrip("\n"),
    "StrPtr": lambda text: text if text.endswith(".dll") else int(text != "cancel"),
    "LoadDll": load_dll,
    "StartServer": start_server,
    "MsgBox": message_box,
    "InputBox": lambda prompt, title, default: reply_to(prompt, default),
}


def complete():
    for name, function in FUNCTIONS.items():
        INTRINSICS[name.lower()] = _intrinsic(function)
    execute = Interpreter._execute

    def trappably(self, statement, frame):
        """Whatever else the model lacks is refused, as an Excel may refuse it."""
        try:
            execute(self, statement, frame)
        except VBAUnsupportedError as error:
            raise vba.error(1004, str(error)) from None

    Interpreter._execute = trappably


def _intrinsic(function):
    def call(interpreter, args, named):
        try:
            result = function(*args)
        except OSError as error:
            raise vba.error(53, str(error)) from None
        return vba.EMPTY if result is None else vba.VBAInt(result) if type(result) is int else result

    return call
