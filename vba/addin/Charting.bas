Attribute VB_Name = "Charting"
' The steps of xlsolver/excel/charts.py. Each look is a step of its own, so a refused one costs no other.
Option Explicit
Option Private Module

Private plot As Object

Public Sub RemoveCharts(ByVal page As Object, ByVal ourPrefix As String)
    Dim i As Long
    For i = page.Shapes.Count To 1 Step -1
        If Left$(page.Shapes.Item(i).Name, Len(ourPrefix)) = ourPrefix Then page.Shapes.Item(i).Delete
    Next i
End Sub

' It is named at once, so that the next run knows it for ours whatever follows.
Public Sub AddChart(ByVal page As Object, ByVal fields As Variant)
    Dim area As Object, frame As Object
    Set plot = Nothing
    Set area = page.Range(fields(2))
    Set frame = page.ChartObjects.Add(area.Left, area.Top, area.Width, area.Height)
    frame.Name = fields(1)
    Set plot = frame.Chart
    plot.SetSourceData page.Range(fields(3)), xlColumns
    plot.ChartType = CLng(fields(4))
End Sub

Public Sub SetLook(ByVal page As Object, ByVal fields As Variant)
    If plot Is Nothing Then Exit Sub
    Select Case fields(1)
        Case "title"
            plot.HasTitle = (fields(2) <> "")
            If fields(2) <> "" Then SetTitle plot.ChartTitle, fields, 2
        Case "legend"
            plot.HasLegend = (fields(2) = "1")
            If fields(2) = "1" Then SetLegend plot.Legend, fields
        Case "unplot"
            RemoveSeries
        Case "series"
            AddSeries page, plot.SeriesCollection.NewSeries, fields
        Case "bars"
            plot.SeriesCollection(CLng(fields(2))).InvertIfNegative = False
            plot.SeriesCollection(CLng(fields(2))).Format.Fill.ForeColor.RGB = Val(fields(3))
        Case "line"
            SetLine plot.SeriesCollection(CLng(fields(2))).Format.Line, Val(fields(3)), Val(fields(4))
        Case "gap"
            plot.ChartGroups(1).VaryByCategories = False
            plot.ChartGroups(1).GapWidth = CLng(fields(2))
        Case "labels"
            plot.SeriesCollection(1).HasDataLabels = True
            plot.SeriesCollection(1).DataLabels.NumberFormatLocal = InLocalWords(page, fields(2), fields(3))
            plot.SeriesCollection(1).DataLabels.Format.TextFrame2.TextRange.Font.Size = Val(fields(4))
        Case "axis"
            SetAxis plot.Axes(CLng(fields(2))), fields
        Case "categories"
            SetCategories plot.Axes(xlCategory), fields(2) = "1", Val(fields(3))
        Case "values"
            plot.Axes(xlValue).TickLabels.NumberFormatLocal = InLocalWords(page, fields(2), fields(3))
            SetGrid plot.Axes(xlValue), Val(fields(4))
        Case "zero"
            plot.Axes(xlValue).MinimumScale = 0
        Case "span"
            HideValues plot.Axes(xlValue), Val(fields(2)), Val(fields(3))
        Case "border"
            SetLine plot.ChartArea.Format.Line, Val(fields(2)), 0.75
    End Select
End Sub

' Excel has guessed them, and takes periods that are numbers for one more series.
Private Sub RemoveSeries()
    Dim i As Long
    For i = plot.SeriesCollection.Count To 1 Step -1
        plot.SeriesCollection(i).Delete
    Next i
End Sub

Private Sub AddSeries(ByVal page As Object, ByVal plotted As Object, ByVal fields As Variant)
    plotted.Values = page.Range(fields(3))
    plotted.XValues = page.Range(fields(4))
    plotted.Name = fields(2)
End Sub

Private Sub SetTitle(ByVal heading As Object, ByVal fields As Variant, ByVal first As Long)
    heading.Text = fields(first)
    SetFont heading.Characters.Font, fields, first + 1
End Sub

Private Sub SetLegend(ByVal key As Object, ByVal fields As Variant)
    key.Position = xlLegendPositionBottom
    SetFont key.Font, fields, 3
End Sub

Private Sub SetAxis(ByVal ruler As Object, ByVal fields As Variant)
    ruler.MajorTickMark = xlTickMarkNone
    SetFont ruler.TickLabels.Font, fields, 4
    ruler.HasTitle = (fields(3) <> "")
    If fields(3) <> "" Then SetTitle ruler.AxisTitle, fields, 3
End Sub

Private Sub SetCategories(ByVal ruler As Object, ByVal reversed As Boolean, ByVal colour As Long)
    ruler.ReversePlotOrder = reversed
    ruler.TickLabelPosition = xlTickLabelPositionLow
    SetLine ruler.Format.Line, colour, 0.75
End Sub

Private Sub SetGrid(ByVal ruler As Object, ByVal colour As Long)
    ruler.Format.Line.Visible = False
    ruler.HasMajorGridlines = True
    SetLine ruler.MajorGridlines.Format.Line, colour, 0.75
End Sub

' The axis itself stays, since its ends leave room for the bars' labels.
Private Sub HideValues(ByVal ruler As Object, ByVal lowest As Double, ByVal highest As Double)
    ruler.MinimumScale = lowest
    ruler.MaximumScale = highest
    ruler.HasMajorGridlines = False
    ruler.TickLabelPosition = xlTickLabelPositionNone
    ruler.Format.Line.Visible = False
End Sub

Private Sub SetLine(ByVal stroke As Object, ByVal colour As Long, ByVal points As Double)
    stroke.Visible = True
    stroke.ForeColor.RGB = colour
    stroke.Weight = points
End Sub

Private Sub SetFont(ByVal letters As Object, ByVal fields As Variant, ByVal first As Long)
    letters.Name = fields(first)
    letters.Size = Val(fields(first + 1))
    letters.Color = Val(fields(first + 2))
    letters.Bold = (fields(first + 3) = "1")
End Sub

' A cell's NumberFormat is English in every Excel, and a chart's may not be. The cell lies under the chart.
Private Function InLocalWords(ByVal page As Object, ByVal address As String, ByVal numberFormat As String) As String
    page.Range(address).NumberFormat = numberFormat
    InLocalWords = page.Range(address).NumberFormatLocal
End Function
