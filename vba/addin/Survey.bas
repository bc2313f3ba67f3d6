Attribute VB_Name = "Survey"
' Python's questions about a workbook, but for its cells' values. From outside, Excel gives formats, names
' and errors in the user's language. In here they are English.
Option Explicit
Option Private Module

Private found() As String
Private total As Long

' The answer's length, a space, and the answer without its first characters, in case it came cut short.
' Or else "!" and what went wrong. An answer has a record to a line, with tabs between its fields.
Public Function XlsolverAsk(ByVal question As String, ByVal bookName As String, ByVal sheetName As String, ByVal address As String, ByVal skipped As Long) As String
    Dim book As Object, answer As String
    On Error GoTo Failed
    ReDim found(0 To 15)
    total = 0
    Set book = Application.Workbooks(bookName)
    If address = "" Then
        AskOfBook question, book
    Else
        AskOfCells question, book.Worksheets(sheetName).Range(address)
    End If
    ReDim Preserve found(0 To total)
    answer = Join(found, vbLf)
    XlsolverAsk = Len(answer) & " " & Mid$(answer, skipped + 1)
    Exit Function
Failed:
    XlsolverAsk = "!" & Err.Description
End Function

Public Sub Record(ByVal fields As Variant)
    Dim i As Long, text As String
    For i = LBound(fields) To UBound(fields)
        text = text & vbTab & Replace(Replace(Replace(fields(i), vbTab, " "), vbLf, " "), vbCr, " ")
    Next i
    If total = UBound(found) Then
        ReDim Preserve found(0 To 2 * total)
    End If
    found(total) = Mid$(text, 2)
    total = total + 1
End Sub

Private Sub AskOfBook(ByVal question As String, ByVal book As Object)
    Select Case question
        Case "outline"
            RecordOutline book
        Case "sources"
            RecordSources book
        Case "charts"
            RecordCharts book
        Case "program"
            RecordProgram
    End Select
End Sub

Private Sub AskOfCells(ByVal question As String, ByVal area As Object)
    Select Case question
        Case "filled"
            Record Array(Flag(Application.WorksheetFunction.CountA(area) > 0))
        Case "formats"
            RecordFormats area
        Case "merges"
            RecordMerges area
        Case "errors"
            RecordErrors ValuesIn(area)
        Case "content"
            RecordContent ValuesIn(area)
        Case "work"
            RecordWork area.Worksheet
    End Select
End Sub

' As text, True is in the user's language.
Public Function Flag(ByVal truth As Boolean) As String
    Flag = IIf(truth, "1", "")
End Function

Private Sub RecordOutline(ByVal book As Object)
    Dim sheet As Object, named As Object, i As Long
    Record Array("book", Flag(book.ProtectStructure), book.Worksheets(1).Rows.Count)
    For i = 1 To book.Sheets.Count
        Record Array("tab", book.Sheets(i).Name)
    Next i
    For Each sheet In book.Worksheets
        Record Array("sheet", sheet.Name, sheet.UsedRange.Address, Flag(sheet.ProtectContents))
        RecordTables sheet
    Next sheet
    For Each named In book.Names
        Record Array("name", named.Name, TextOf(named, "RefersTo"))
    Next named
End Sub

' The workbook's own name. A user's copy of our sheet has names like it, which Names may give instead.
Public Function NameIn(ByVal book As Object, ByVal wanted As String) As Object
    Dim named As Object
    Set named = book.Names(wanted)
    Set NameIn = named
    If InStr(named.Name, "!") = 0 Then Exit Function
    For Each named In book.Names
        If LCase$(named.Name) = LCase$(wanted) Then Set NameIn = named
    Next named
End Function

Private Sub RecordTables(ByVal sheet As Object)
    Dim table As Object, i As Long
    For i = 1 To CountOf(sheet, "ListObjects")
        Set table = sheet.ListObjects(i)
        Record Array("table", table.Name, sheet.Name, table.Range.Address, Flag(table.ShowTotals))
    Next i
End Sub

' NumberFormat is Null where the cells differ. Columns are split first, since a column mostly has one.
Private Sub RecordFormats(ByVal area As Object)
    Dim code As Variant, half As Long
    If Not IsNull(area.NumberFormat) Then
        code = area.NumberFormat
        Record Array(area.Address, code)
    ElseIf area.Columns.Count > 1 Then
        half = area.Columns.Count \ 2
        RecordFormats area.Resize(area.Rows.Count, half)
        RecordFormats area.Cells(1, half + 1).Resize(area.Rows.Count, area.Columns.Count - half)
    ElseIf area.Rows.Count > 1 Then
        half = area.Rows.Count \ 2
        RecordFormats area.Resize(half, 1)
        RecordFormats area.Cells(half + 1, 1).Resize(area.Rows.Count - half, 1)
    End If
End Sub

' The merged areas that overlap this one. Some may repeat.
Private Sub RecordMerges(ByVal area As Object)
    Dim r As Long, c As Long
    If Not HasMerges(area) Then Exit Sub
    For r = 1 To area.Rows.Count
        If HasMerges(area.Rows(r)) Then
            For c = 1 To area.Columns.Count
                If area.Cells(r, c).MergeCells Then Record Array(area.Cells(r, c).MergeArea.Address)
            Next c
        End If
    Next r
End Sub

' MergeCells is Null where only some cells are merged.
Private Function HasMerges(ByVal area As Object) As Boolean
    HasMerges = True
    If VarType(area.MergeCells) = vbBoolean Then HasMerges = area.MergeCells
End Function

Private Sub RecordErrors(ByVal values As Variant)
    Dim r As Long, c As Long
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then Record Array(r, c, CLng(values(r, c)))
        Next c
    Next r
End Sub

' One text that changes whenever the values do.
Private Sub RecordContent(ByVal values As Variant)
    Dim one As Variant, texts() As String, i As Long
    ReDim texts(0 To UBound(values, 1) * UBound(values, 2))
    For Each one In values
        texts(i) = VarType(one) & CStr(one)
        i = i + 1
    Next one
    Record Array(Join(texts, "|"))
End Sub
