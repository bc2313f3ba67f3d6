Attribute VB_Name = "Drawing"
' Takes the steps that xlsolver/excel/drawing.py has listed. They come in three stages: those that leave
' the old results whole, those that put the new figures in their place, and the formatting.
Option Explicit
Option Private Module

Private book As Object
Private page As Object
Private steps As Variant
Private position As Long
Private stage As String
Private added As String
Private sheetInFront As String

' False if the figures could not be written. The trouble is a sentence for the user, or nothing.
Public Function Draw(ByVal target As Object, ByVal listed As Variant, ByRef trouble As String) As Boolean
    Dim refusal As String, bookInFront As Object
    Set book = target
    Set bookInFront = Application.ActiveWorkbook
    sheetInFront = book.ActiveSheet.Name
    steps = listed
    stage = "trial"
    added = ""
    trouble = ""
    Draw = True
    For position = 0 To UBound(steps)
        refusal = RefusalOf(FieldsOf(steps(position)))
        If refusal <> "" And (stage = "trial" Or stage = "figures") Then
            Draw = False
            trouble = GiveUp(refusal)
            Exit For
        ElseIf refusal <> "" And InStr(trouble, " the " & stage & " (") = 0 Then
            trouble = trouble & " Excel refused some of the " & stage & " (" & refusal & ")."
        End If
    Next position
    If Draw And trouble <> "" Then trouble = " All figures are written." & trouble
    If Not Draw Then GoBack
    On Error Resume Next
    bookInFront.Activate
    steps = Empty
    Set page = Nothing
    Set book = Nothing
End Function

Private Sub GoBack()
    On Error Resume Next ' It may be a sheet that was removed.
    book.Sheets(sheetInFront).Select
End Sub

Private Function GiveUp(ByVal refusal As String) As String
    Dim title As Variant
    If stage = "figures" Then
        GiveUp = "The results could not all be written, so do not rely on them. Excel said: " & refusal
        Exit Function
    End If
    GiveUp = "The results could not be written, so any earlier ones are as they were. Excel said: " & refusal
    On Error Resume Next
    For Each title In Split(added, vbLf)
        If title <> "" Then book.Worksheets(title).Delete
    Next title
End Function

' Fields are parted by tabs. One that is not plain ASCII comes as "~" and its hex digits.
Private Function FieldsOf(ByVal text As String) As Variant
    Dim fields As Variant, i As Long
    fields = Split(text, vbTab)
    If InStr(text, "~") > 0 Then
        For i = 0 To UBound(fields)
            If Left$(fields(i), 1) = "~" Then fields(i) = FromHex(Mid$(fields(i), 2))
        Next i
    End If
    FieldsOf = fields
End Function

Private Function RefusalOf(ByVal fields As Variant) As String
    On Error GoTo Refused
    TakeStep fields
    Exit Function
Refused:
    RefusalOf = fields(0) & ": " & Left$(Replace(Err.Description, vbLf, " "), 120)
End Function

Private Sub TakeStep(ByVal fields As Variant)
    Select Case fields(0)
        Case "stage"
            stage = fields(1)
        Case "begin"
            BeginDrawing
        Case "claim"
            Claim book.Worksheets(fields(1)), NameIn(book, fields(2)).RefersToRange.Worksheet.Name
        Case "add"
            AddPage fields(1), fields(2)
        Case "sheet"
            Set page = Nothing ' Should it be missing, the next steps must not act on the last one.
            Set page = book.Worksheets(fields(1))
        Case "front"
            page.Visible = xlSheetVisible
            page.Select
        Case "clear"
            ClearPage Val(fields(1))
        Case "cells"
            FillCells page.Range(fields(1))
        Case "formula"
            page.Range(fields(1)).Formula = fields(2)
        Case "text"
            page.Range(fields(1)).Value = fields(2)
        Case "name"
            book.Names.Add fields(1), fields(2), fields(3) = "1"
        Case "break"
            NameIn(book, fields(1)).RefersTo = "=#REF!"
        Case "unname"
            NameIn(book, fields(1)).Delete
        Case "remove"
            page.Delete
        Case "move"
            page.Move book.Sheets(fields(1))
        Case "hide"
            page.Visible = xlSheetHidden
        Case "back"
            GoBack
        Case "unchart"
            RemoveCharts page, fields(1)
        Case "chart"
            AddChart page, fields
        Case "look"
            SetLook page, fields
        Case Else
            ApplyFormatting page, fields
    End Select
End Sub

Private Sub BeginDrawing()
    Application.ScreenUpdating = False
    Application.DisplayAlerts = False
    book.Activate
    book.ActiveSheet.Select ' Selecting one sheet ends a group, in which Excel refuses much.
End Sub

' The user may have renamed or protected it since Python looked. Rows that a filter hides take no values.
Private Sub Claim(ByVal sheet As Object, ByVal marked As String)
    If sheet.Name <> marked Then Err.Raise 1000, , "the sheet " & marked & " was renamed."
    If sheet.ProtectContents Then Err.Raise 1000, , "the sheet " & marked & " is protected."
    If sheet.AutoFilterMode Then DropFilter sheet
End Sub

Private Sub DropFilter(ByVal sheet As Object)
    On Error GoTo Refused
    sheet.AutoFilterMode = False
    Exit Sub
Refused:
    If sheet.FilterMode Then sheet.ShowAllData
End Sub

Private Sub AddPage(ByVal title As String, ByVal inFrontOf As String)
    If inFrontOf = "" Then
        Set page = book.Worksheets.Add(, book.Sheets(book.Sheets.Count), 1)
    Else
        Set page = book.Worksheets.Add(book.Sheets(inFrontOf), , 1)
    End If
    added = added & page.Name & vbLf
    page.Name = title
    added = added & title & vbLf
End Sub

' The sheet itself stays, so the user's formulas that point at it do not break.
Private Sub ClearPage(ByVal standardHeight As Double)
    page.UsedRange.EntireRow.Hidden = False
    page.UsedRange.EntireRow.RowHeight = standardHeight
    page.UsedRange.UnMerge
    page.UsedRange.Clear
End Sub

' A step for each row follows. Text keeps its apostrophe, behind which "=1+1" and "1-4" stay text.
' Val reads a number alike in every language.
Private Sub FillCells(ByVal area As Object)
    Dim values() As Variant, fields As Variant, r As Long, c As Long
    ReDim values(1 To area.Rows.Count, 1 To area.Columns.Count)
    For r = 1 To UBound(values, 1)
        fields = FieldsOf(steps(position + r))
        For c = 1 To UBound(fields)
            Select Case Left$(fields(c), 1)
                Case "'", ""
                    values(r, c) = fields(c)
                Case "#"
                    values(r, c) = CDate(Val(Mid$(fields(c), 2)))
                Case Else
                    values(r, c) = Val(fields(c))
            End Select
        Next c
    Next r
    position = position + UBound(values, 1)
    area.Value = values
End Sub
