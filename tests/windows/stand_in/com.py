"""The interpreter's objects and values across COM, and the windows by which xlwings finds an Excel."""

import ctypes
import re
from datetime import UTC, datetime
from decimal import Decimal

import pythoncom
import pywintypes
import win32con
import win32gui
import winerror
from pyopenvba.exceptions import VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject
from win32com.server.exception import COMException
from win32com.server.policy import DynamicPolicy
from win32com.server.util import NewEnum, wrap

WM_GETOBJECT, OBJID_NATIVEOM = 0x3D, -16
CELL_ERRORS = 0x800A0000 - 2**32
CALL_OR_GET = pythoncom.DISPATCH_METHOD | pythoncom.DISPATCH_PROPERTYGET
PUT = pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF


def to_com(value):
    if isinstance(value, Remote):
        return value.dispatch
    if any(value is blank for blank in (vba.EMPTY, vba.NOTHING, vba.NULL, vba.MISSING)):
        return None
    if isinstance(value, VBAObject):
        return wrap(Served(value), usePolicy=Policy)
    if isinstance(value, vba.VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.items))
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(to_com(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, vba.VBADate):
        return value.to_datetime().replace(tzinfo=UTC)
    if isinstance(value, vba.VBAErrorValue):
        return CELL_ERRORS + value.number
    return next((kind(value) for kind in (bool, int, float, Decimal) if isinstance(value, kind)), value)


def from_com(value):
    if value is None:
        return vba.EMPTY
    if type(value) is pythoncom.TypeIIDs[pythoncom.IID_IDispatch]:
        return Remote(value)
    if isinstance(value, datetime):
        return vba.VBADate.from_datetime(datetime(*value.timetuple()[:6]))
    if isinstance(value, tuple) and value and isinstance(value[0], tuple):
        by_column = [from_com(one) for column in zip(*value, strict=True) for one in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
    if isinstance(value, tuple):
        return vba.VBAArray([(0, len(value) - 1)], items=list(map(from_com, value)))
    return vba.VBAInt(value) if type(value) is int else value


class Remote(VBAObject):
    """Another process's object, as VBA sees it."""

    def __init__(self, dispatch):
        self.dispatch = dispatch

    def vba_get(self, name, args=(), named=None):
        try:
            member = self.dispatch.GetIDsOfNames(name)
            return from_com(self.dispatch.Invoke(member, 0, CALL_OR_GET, True, *map(to_com, args)))
        except pywintypes.com_error as error:
            print("COM error in", name, ascii(error), flush=True)
            raise vba.error(440, str(error)) from None


class Served:
    """One of the interpreter's objects, as other processes see it."""

    def __init__(self, target):
        self._target = target

    def _dynamic_(self, name, lcid, flags, args):
        left_out = (None, winerror.DISP_E_PARAMNOTFOUND)
        try:
            return self._invoke(
                name, flags, [vba.MISSING if one in left_out else from_com(one) for one in args]
            )
        except (VBARuntimeError, VBAUnsupportedError) as error:
            raise COMException(desc=str(error), scode=winerror.E_FAIL) from None

    def _invoke(self, name, flags, args):
        target = self._target
        if name == "_NewEnum":
            return NewEnum([to_com(one) for one in target.vba_iterate()])
        if name == "_value_":
            name = target.vba_default_member().name
        if flags & PUT:
            return target.vba_set(name, args[-1], args[:-1])
        if member := target.vba_member(name):
            # pywin32 first tries every name as a property, and takes this error to mean a method.
            if not flags & pythoncom.DISPATCH_METHOD and (member.kind == "method" or member.name == "Range"):
                raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT)
            if not member.varargs:
                args = args[: max(len(member.parameters), 1)]
        return to_com(target.vba_get(name, args))


class Policy(DynamicPolicy):
    """xlwings wants type information, but reads none. An array must not pass for several results."""

    def _GetTypeInfoCount_(self):  # noqa: N802
        return 1

    def _GetTypeInfo_(self, index, lcid):  # noqa: N802
        return 0, pythoncom.LoadTypeLib("stdole2.tlb").GetTypeInfoOfGuid(pythoncom.IID_IDispatch)

    def _invokeex_(self, *arguments):
        value = super()._invokeex_(*arguments)
        return (value,) if isinstance(value, tuple) else value

    def _invoke_(self, dispid, lcid, flags, args):
        return 0, -1, self._invokeex_(dispid, lcid, flags, args, None, None)


def open_windows(application):
    """Gives the main one."""
    result_of = ctypes.windll.oleacc.LresultFromObject
    result_of.restype = ctypes.c_ssize_t

    def procedure(window, message, wparam, lparam):
        if message != WM_GETOBJECT or ctypes.c_int32(lparam).value != OBJID_NATIVEOM:
            return win32gui.DefWindowProc(window, message, wparam, lparam)
        served = to_com(application)
        address = int(re.search(r"obj at (0x\w+)", repr(served))[1], 16)
        interface = bytes(memoryview(pythoncom.IID_IDispatch))
        return result_of(interface, ctypes.c_size_t(wparam), ctypes.c_void_p(address))

    windows = []
    for name in ("XLMAIN", "XLDESK", "EXCEL7"):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, procedure
        win32gui.RegisterClass(kind)
        parent, style = (windows[-1], win32con.WS_CHILD) if windows else (0, win32con.WS_OVERLAPPED)
        windows.append(win32gui.CreateWindow(name, name, style, 0, 0, 9, 9, parent, 0, 0, None))
    return windows[0]
