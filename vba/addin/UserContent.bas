Attribute VB_Name = "UserContent"
' The questions of xlsolver/excel/user_content.py: what the user has put on a sheet, and what refers to one.
Option Explicit
Option Private Module

Private Const FORM_CONTROL As Long = 8

' How many notes, comments, pivot tables and tables there are. With none, then the name of each chart,
' picture, shape and control.
Public Sub RecordWork(ByVal sheet As Object)
    Dim i As Long, others As Long
    others = sheet.Comments.Count + CountOf(sheet, "CommentsThreaded") + sheet.PivotTables.Count _
        + CountOf(sheet, "ListObjects")
    Record Array(others)
    If others > 0 Then Exit Sub
    For i = 1 To sheet.Shapes.Count
        If Not IsFilterArrow(sheet.Shapes.Item(i)) Then Record Array("shape", sheet.Shapes.Item(i).Name)
    Next i
End Sub

' Excel may list a filter's arrows among the controls. Unlike the user's, they lie on no cell.
Private Function IsFilterArrow(ByVal figure As Object) As Boolean
    On Error GoTo Done
    If figure.Type <> FORM_CONTROL Then Exit Function
    IsFilterArrow = True
    IsFilterArrow = (figure.TopLeftCell.Address = "")
Done:
End Function

' What each sheet's charts, pivot tables, validations and conditional formats draw on. Chart sheets count too.
Public Sub RecordSources(ByVal book As Object)
    Dim sheet As Object
    For Each sheet In book.Sheets
        Record Array(sheet.Name, SeriesOf(sheet) & ChartsOf(sheet) & PivotsOf(sheet) & ListsOf(sheet) & FormatsOf(sheet))
    Next sheet
End Sub

' Each of these gives nothing where the sheet has no such things, and skips one that has no formula.
Private Function ChartsOf(ByVal sheet As Object) As String
    Dim frame As Object, text As String
    On Error GoTo Done
    For Each frame In sheet.ChartObjects
        text = text & SeriesOf(frame.Chart)
    Next frame
Done:
    ChartsOf = text
End Function

Public Function SeriesOf(ByVal plot As Object) As String
    On Error Resume Next
    SeriesOf = TextsOf(plot.SeriesCollection, "Formula")
End Function

Private Function PivotsOf(ByVal sheet As Object) As String
    On Error Resume Next
    PivotsOf = TextsOf(sheet.PivotTables, "SourceData")
End Function

Private Function FormatsOf(ByVal sheet As Object) As String
    On Error Resume Next
    FormatsOf = TextsOf(sheet.Cells.FormatConditions, "Formula1")
End Function

Private Function ListsOf(ByVal sheet As Object) As String
    Dim area As Object, text As String
    On Error GoTo Done
    For Each area In sheet.Cells.SpecialCells(xlCellTypeAllValidation).Areas
        text = text & TextOf(area.Cells(1, 1).Validation, "Formula1") & " "
    Next area
Done:
    ListsOf = text
End Function

Private Function TextsOf(ByVal items As Object, ByVal member As String) As String
    Dim i As Long, text As String
    For i = 1 To items.Count
        text = text & TextOf(items.Item(i), member) & " "
    Next i
    TextsOf = text
End Function

Public Function TextOf(ByVal anything As Object, ByVal member As String) As String
    On Error Resume Next
    TextOf = CallByName(anything, member, VbGet)
End Function

' 0 where there is no such collection. Older Excels have no threaded comments, and LibreOffice no tables.
Public Function CountOf(ByVal anything As Object, ByVal member As String) As Long
    Dim items As Object
    On Error GoTo Done
    Set items = CallByName(anything, member, VbGet)
    CountOf = items.Count
Done:
End Function
