Attribute VB_Name = "Installed"
' "xlsolver install" fills in the names in braces. Nothing else says which Python runs:
' no sheet, no file beside a workbook and no setting is ever read for it.
Option Explicit
Option Private Module

Public Function PythonPath() As String
    PythonPath = "{python_path}"
End Function

' The folder that holds xlwings' DLLs, on Windows.
Public Function DllFolder() As String
    DllFolder = "{dll_folder}"
End Function

' Tells Python whether this add-in is the one that it would build.
Public Function Edition() As String
    Edition = "{edition}"
End Function
