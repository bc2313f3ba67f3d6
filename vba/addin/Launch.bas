Attribute VB_Name = "Launch"
' Starts Python on a job and returns at once. A shell stands between: it keeps Python's errors in the
' job's file "log", and makes the file "ended" when Python has gone.
Option Explicit
Option Private Module

' It is given Python, the code and the job's folder.
Private Const UNIX_SCRIPT As String = """$0"" -P -c ""$1"" 2>""$2/log""; : >""$2/ended"""

Public Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Macintosh") > 0
End Function

' Excel for Mac may write only inside its container, which is its HOME.
Public Function ScratchFolder() As String
    If OnMac() Then ScratchFolder = Environ("HOME") Else ScratchFolder = Environ("TEMP")
End Function

' The folder travels to Python as hex digits, so that nothing in a path can act as code.
' -P keeps the current folder, which may be a received workbook's, off Python's import path.
Public Sub StartWorker(ByVal folder As String)
    Dim code As String
    code = "from xlsolver.excel.worker import main; main('" & ToHex(folder) & "', '" & Edition() & "')"
    If OnMac() Then
        RunOnMac Join(Array("/bin/sh", "-c", UNIX_SCRIPT, PythonPath(), code, folder), vbLf)
    ElseIf Application.PathSeparator = "/" Then ' LibreOffice, in which the tests run.
        Shell "/bin/sh -c '" & UNIX_SCRIPT & "' " & Quoted(PythonPath()) & " " & Quoted(code) & " " & Quoted(folder)
    Else
        Shell WindowsCommand(code, Mid$(folder, Len(ScratchFolder()) + 1)), vbHide
    End If
End Sub

' The shell fills in %TEMP% itself, and so takes nothing in that path for a command or a variable.
Public Function WindowsCommand(ByVal code As String, ByVal underTemp As String) As String
    Dim python As String, ending As String
    python = Quoted(PythonPath()) & " -P -c " & Quoted(code) & " 2>" & Quoted("%TEMP%" & underTemp & "\log")
    ending = "type nul >" & Quoted("%TEMP%" & underTemp & "\ended")
    WindowsCommand = Quoted(Environ("ComSpec")) & " /d /v:off /s /c " & Quoted(python & " & " & ending)
End Function

Public Function Quoted(ByVal text As String) As String
    Quoted = """" & text & """"
End Function

' The script is vba/xlsolver.applescript. It takes a command's words, one to a line.
Private Sub RunOnMac(ByVal words As String)
    Dim refusal As String
#If Mac Then
    refusal = AppleScriptTask("xlsolver.applescript", "StartCommand", words)
#End If
    If refusal <> "" Then Err.Raise 1000, , refusal
End Sub
