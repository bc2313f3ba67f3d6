Attribute VB_Name = "Errands"
' What a click may ask of the user or of Excel, besides a turn. xlsolver/excel/click.py is the other end.
Option Explicit
Option Private Module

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

' Gives nothing where the user cancels.
Public Function RunErrand(ByVal kind As String, ByVal subject As String, ByVal prompt As String, ByVal book As Object) As String
    RunErrand = "done"
    Select Case kind
        Case "copy"
            book.SaveCopyAs subject
        Case "place"
            RunErrand = book.Path & vbLf & book.Name
        Case "new"
            Application.Workbooks.Add subject
        Case "open"
            Application.Workbooks.Open subject
        Case "tell"
            If Not quiet Then MsgBox prompt, vbInformation, "xlsolver"
        Case Else
            If quiet Then RunErrand = NextReply() Else RunErrand = AskUser(kind, subject, prompt)
    End Select
End Function

Private Function NextReply() As String
    If replies = "" Then Exit Function
    NextReply = Left$(replies, InStr(replies, vbTab) - 1)
    replies = Mid$(replies, InStr(replies, vbTab) + 1)
End Function

Private Function AskUser(ByVal kind As String, ByVal suggestion As String, ByVal prompt As String) As String
    Select Case kind
        Case "text"
            AskUser = InputBox(prompt, "xlsolver", suggestion)
        Case "yes or no"
            Select Case MsgBox(prompt, vbYesNoCancel + vbQuestion, "xlsolver")
                Case vbYes
                    AskUser = "yes"
                Case vbNo
                    AskUser = "no"
            End Select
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
        PathsOf = Join(chosen, vbLf)
    ElseIf VarType(chosen) = vbString Then
        PathsOf = chosen
    End If
End Function
