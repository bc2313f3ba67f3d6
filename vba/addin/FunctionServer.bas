Attribute VB_Name = "FunctionServer"
' xlwings' COM server, which its DLL starts without a window and ends with Excel. Windows only.
Option Explicit
Option Private Module

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function Activate32 Lib "xlwings32-{xlwings_version}.dll" Alias "XLPyDLLActivateAuto" (ByRef server As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
Private Declare PtrSafe Function Activate64 Lib "xlwings64-{xlwings_version}.dll" Alias "XLPyDLLActivateAuto" (ByRef server As Variant, ByVal commandLine As String, ByVal mode As Long) As Long

' Kept until Excel closes, so that a blocked server makes one formula wait, and not each.
Private trouble As String

' Why there is no server, as far as one has been asked for.
Public Function ServerTrouble() As String
    If DllFolder() = "" Then trouble = "there is none on this system"
    ServerTrouble = trouble
End Function

' False where Python gives no answer. xlsolver/excel/functions.py is the other end.
Public Function AskPython(ByVal question As String, ByVal arguments As Variant, ByVal book As Object, ByVal address As String, ByRef reply As Variant) As Boolean
    Dim py As Object
    If ServerTrouble() <> "" Then Exit Function
    On Error GoTo Blocked
    Set py = PythonServer()
    On Error GoTo Failed
    reply = py.Var(py.Call(py.Module("xlsolver.excel.functions"), "from_excel", _
        py.Tuple(question, arguments, book, address)))
    ' Python cannot send an error value, so it sends "#" and the error's number. No other lone text starts so.
    If VarType(reply) = vbString Then
        If Left$(reply, 1) = "#" Then reply = CVErr(CLng(Mid$(reply, 2)))
    End If
    AskPython = True
    Exit Function
Blocked:
    trouble = "it does not start: " & Err.Description
Failed:
End Function

' The DLL is loaded by its full path first, so that Windows never looks for it beside a workbook.
Private Function PythonServer() As Object
    Dim bits As String, path As String, commandLine As String, server As Variant, failure As Long
    bits = "32"
#If Win64 Then
    bits = "64"
#End If
    path = DllFolder() & "\xlwings" & bits & "-{xlwings_version}.dll"
    If LoadLibraryW(StrPtr(path)) = 0 Then Err.Raise 53, , path
    commandLine = Quoted(PythonPath()) & " -P -c ""from xlsolver.excel.functions import serve; serve('$(CLSID)')"""
    If bits = "64" Then
        failure = Activate64(server, commandLine, 1)
    Else
        failure = Activate32(server, commandLine, 1)
    End If
    If failure <> 0 Then Err.Raise 1000, , server
    Set PythonServer = server
End Function
