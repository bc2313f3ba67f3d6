Attribute VB_Name = "Formatting"
' The steps of Drawing.bas that change only how a sheet looks and prints.
Option Explicit
Option Private Module

Public Sub ApplyFormatting(ByVal page As Object, ByVal fields As Variant)
    Select Case fields(0)
        Case "paint"
            PaintCells page.Range(fields(1)), fields
        Case "merge"
            page.Range(fields(1)).Merge
        Case "width"
            page.Range(fields(1)).ColumnWidth = Val(fields(2))
        Case "height"
            SetHeight page.Range(fields(1)), Val(fields(2))
        Case "tab"
            ColourTab page, Val(fields(1))
        Case "filter"
            AddFilter page, page.Range(fields(1))
        Case "panes"
            SetPanes Application.ActiveWindow, Val(fields(1)), Val(fields(2))
        Case "printer"
            TalkToPrinter fields(1) = "1"
        Case "paper"
            SetPaper page.PageSetup, fields(1) = "1", fields(2)
        Case "print area"
            page.PageSetup.PrintArea = fields(1)
        Case "choices"
            OfferChoices page.Range(fields(1)).Validation, fields(2)
        Case Else
            Err.Raise 1000, , "no such step"
    End Select
End Sub

Private Sub PaintCells(ByVal area As Object, ByVal fields As Variant)
    area.NumberFormat = fields(2)
    area.Font.Name = fields(3)
    area.Font.Size = Val(fields(4))
    area.Font.Color = Val(fields(5))
    area.Font.Bold = (fields(6) = "1")
    If fields(7) = "1" Then area.Font.Underline = xlUnderlineStyleSingle
    area.WrapText = (fields(8) = "1")
    area.VerticalAlignment = xlCenter
    area.HorizontalAlignment = CLng(fields(9))
    If fields(10) <> "0" Then area.IndentLevel = CLng(fields(10))
    If fields(11) <> "" Then area.Interior.Color = Val(fields(11))
    If fields(12) <> "" Then RuleUnder area, Val(fields(12))
End Sub

Private Sub SetHeight(ByVal area As Object, ByVal points As Double)
    If points = 0 Then area.EntireRow.Hidden = True Else area.RowHeight = points
End Sub

Private Sub RuleUnder(ByVal area As Object, ByVal colour As Long)
    area.Borders(xlEdgeBottom).LineStyle = xlContinuous
    area.Borders(xlEdgeBottom).Color = colour
    If area.Rows.Count = 1 Then Exit Sub
    area.Borders(xlInsideHorizontal).LineStyle = xlContinuous
    area.Borders(xlInsideHorizontal).Color = colour
End Sub

' Not worth a warning.
Private Sub ColourTab(ByVal page As Object, ByVal colour As Long)
    On Error Resume Next
    page.Tab.Color = colour
End Sub

Private Sub OfferChoices(ByVal rule As Object, ByVal source As String)
    rule.Delete
    rule.Add xlValidateList, xlValidAlertInformation, xlBetween, source
    rule.ShowError = False
End Sub

' The call turns a filter off where there is one. Excel for Mac has it on a selection only.
Private Sub AddFilter(ByVal page As Object, ByVal area As Object)
    Dim selected As Object
    If page.AutoFilterMode Then Exit Sub
    area.Select
    Set selected = Application.Selection
    selected.AutoFilter
    page.Range("A1").Select
End Sub

Private Sub SetPanes(ByVal view As Object, ByVal frozenRows As Long, ByVal frozenColumns As Long)
    view.DisplayGridlines = False
    view.FreezePanes = False
    view.ScrollRow = 1
    view.ScrollColumn = 1
    view.SplitRow = frozenRows
    view.SplitColumn = frozenColumns
    If frozenRows + frozenColumns > 0 Then view.FreezePanes = True
End Sub

' While it is off, a page's set-up does not wait for the printer. Not every Excel has the setting.
Private Sub TalkToPrinter(ByVal wanted As Boolean)
    Dim host As Object
    Set host = Application
    On Error Resume Next
    host.PrintCommunication = wanted
End Sub

Private Sub SetPaper(ByVal paper As Object, ByVal landscape As Boolean, ByVal titleRows As String)
    paper.Orientation = IIf(landscape, xlLandscape, xlPortrait)
    paper.Zoom = False
    paper.FitToPagesWide = 1
    paper.FitToPagesTall = False
    If titleRows <> "" Then paper.PrintTitleRows = titleRows
End Sub
