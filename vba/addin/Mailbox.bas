Attribute VB_Name = "Mailbox"
' The files in a job's folder. xlsolver/excel/mailbox.py is the other end.
' VBA reads and writes files in the system's code page, so text is sent as the hex digits of its UTF-16.
Option Explicit
Option Private Module

Public Function ToHex(ByVal text As String) As String
    Dim i As Long, digits As String
    For i = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, i, 1))), 4)
    Next i
    ToHex = digits
End Function

Public Function FromHex(ByVal digits As String) As String
    Dim i As Long, text As String
    For i = 1 To Len(digits) Step 4
        text = text & ChrW(CLng("&H" & Mid$(digits, i, 4)))
    Next i
    FromHex = text
End Function

Public Function Within(ByVal folder As String, ByVal fileName As String) As String
    Within = folder & Application.PathSeparator & fileName
End Function

Public Function Exists(ByVal path As String) As Boolean
    On Error Resume Next
    Exists = FileLen(path) >= 0
End Function

Public Sub Post(ByVal folder As String, ByVal fileName As String, ByVal text As String)
    Dim handle As Integer
    handle = FreeFile
    Open Within(folder, fileName) For Output As #handle
    Print #handle, ToHex(text) & "."
    Close #handle
End Sub

' Empty while the file is missing or being replaced.
Public Function Collect(ByVal folder As String, ByVal fileName As String) As String
    On Error Resume Next
    Collect = FromHex(LinesOf(Within(folder, fileName))(0))
End Function

' Systems differ in what ends a line, so empty lines are left out.
Public Function LinesOf(ByVal path As String) As Variant
    Dim handle As Integer, text As String, piece As Variant, found() As String, total As Long
    ReDim found(0 To 15)
    handle = FreeFile
    Open path For Input As #handle
    Do Until EOF(handle)
        Line Input #handle, text
        For Each piece In Split(text, vbLf)
            If total > UBound(found) Then
                ReDim Preserve found(0 To 2 * total)
            End If
            found(total) = piece
            If piece <> "" Then total = total + 1
        Next piece
    Loop
    Close #handle
    If total > 0 Then
        ReDim Preserve found(0 To total - 1)
    Else
        ReDim found(0 To 0)
    End If
    LinesOf = found
End Function

' The last lines that Python, or the shell that could not start it, wrote before it ended.
Public Function LastWords(ByVal folder As String) As String
    Dim said As Variant, i As Long, text As String
    On Error GoTo Done
    said = LinesOf(Within(folder, "log"))
    For i = IIf(UBound(said) > 2, UBound(said) - 2, 0) To UBound(said)
        If said(i) <> "" Then text = text & vbLf & Right$(Trim$(said(i)), 200)
    Next i
    If text <> "" Then LastWords = vbLf & vbLf & "Its last words:" & text
Done:
End Function

' A worker that is still running gives up when its request has gone.
Public Sub Discard(ByVal folder As String)
    Dim fileName As Variant, listed As String
    If folder = "" Then Exit Sub
    On Error Resume Next
    Kill Within(folder, "request")
    fileName = Dir(Within(folder, ""))
    Do While fileName <> ""
        listed = listed & fileName & vbLf
        fileName = ""
        fileName = Dir()
    Loop
    For Each fileName In Split(listed, vbLf)
        If fileName <> "" Then Kill Within(folder, fileName)
    Next fileName
    RmDir folder
End Sub
