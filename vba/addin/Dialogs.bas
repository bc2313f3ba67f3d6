Attribute VB_Name = "Dialogs"
' What a click may ask of the user or of Excel, besides a turn. xlsolver/excel/click.py is the other end.
Option Explicit
Option Private Module

Private Const ANSWERED As String = "+"
Private Const AS_THE_USER_HAS_SET As Long = 2 ' msoAutomationSecurityByUI

Private quiet As Boolean
Private replies As String

' For a program that drives Excel: no box waits for a click.
Public Sub XlsolverQuiet(ByVal wanted As Boolean)
    quiet = wanted
    replies = ""
End Sub

' While quiet, this stands for what the user would give in the next box. With none left, they cancel.
Public Sub XlsolverReply(ByVal reply As String)
    replies = replies & reply & vbTab
End Sub

Public Sub Tell(ByVal message As String)
    If Not quiet Then MsgBox message, vbExclamation, "xlsolver"
End Sub

' The user's answer comes behind a mark, since it may be empty. Where they cancel there is nothing.
Public Function RunRequest(ByVal kind As String, ByVal subject As String, ByVal prompt As String, ByVal book As Object) As String
    RunRequest = "done"
    Select Case kind
        Case "copy"
            book.SaveCopyAs subject
        Case "place"
            RunRequest = book.Path & vbLf & book.Name
        Case "new"
            Application.Workbooks.Add subject
        Case "open"
            OpenWarily subject
        Case "tell"
            If Not quiet Then MsgBox prompt, vbInformation, "xlsolver"
        Case Else
            If quiet Then RunRequest = NextReply() Else RunRequest = AskUser(kind, subject, prompt)
    End Select
End Function

' A workbook that a macro opens would run its own macros unasked, and they may be a stranger's.
Private Sub OpenWarily(ByVal path As String)
    Dim host As Object, securityWas As Long, refusal As String
    Set host = Application
    On Error Resume Next
#If Mac Then
    GrantAccessToMultipleFiles Array(path) ' Python made the file, so it lies outside Excel's sandbox.
#End If
    securityWas = host.AutomationSecurity
    host.AutomationSecurity = AS_THE_USER_HAS_SET
    Err.Clear
    host.Workbooks.Open path
    refusal = Err.Description
    host.AutomationSecurity = securityWas
    On Error GoTo 0
    If refusal <> "" Then Err.Raise 1000, , path & " was made, but not opened. " & refusal
End Sub

Private Function NextReply() As String
    If replies = "" Then Exit Function
    NextReply = ANSWERED & Left$(replies, InStr(replies, vbTab) - 1)
    replies = Mid$(replies, InStr(replies, vbTab) + 1)
End Function

Private Function AskUser(ByVal kind As String, ByVal suggestion As String, ByVal prompt As String) As String
    Dim typed As String, chosen As Long
    Select Case kind
        Case "text"
            typed = InputBox(prompt, "xlsolver", suggestion)
            If StrPtr(typed) <> 0 Then AskUser = ANSWERED & typed ' Cancel gives no text at all, not an empty one.
        Case "yes or no"
            chosen = MsgBox(prompt, vbYesNoCancel + vbQuestion, "xlsolver")
            If chosen <> vbCancel Then AskUser = ANSWERED & IIf(chosen = vbYes, "yes", "no")
        Case "files"
            AskUser = PathsOf(PickFiles(prompt))
    End Select
End Function

' Where Excel refuses to offer several files, it may still offer one.
Private Function PickFiles(ByVal title As String) As Variant
    On Error GoTo Refused
    PickFiles = Application.GetOpenFilename(, , title, , True)
    Exit Function
Refused:
    PickFiles = Application.GetOpenFilename()
End Function

' Cancel gives False, whose text depends on the language.
Private Function PathsOf(ByVal chosen As Variant) As String
    If IsArray(chosen) Then
        PathsOf = ANSWERED & Join(chosen, vbLf)
    ElseIf VarType(chosen) = vbString Then
        PathsOf = ANSWERED & chosen
    End If
End Function
