Attribute VB_Name = "SelfTest"
' What xlsolver/excel/trial.py needs of Excel.
Option Explicit
Option Private Module

Public RibbonIsShown As Boolean

' Returns what went wrong, or nothing.
Public Function XlsolverEnter(ByVal bookName As String, ByVal sheetName As String, ByVal address As String, ByVal formula As String) As String
    Dim cell As Object
    On Error GoTo Failed
    Set cell = Application.Workbooks(bookName).Worksheets(sheetName).Range(address)
    cell.Formula = formula
    Application.Calculate
    Exit Function
Failed:
    XlsolverEnter = Err.Description
End Function

' Each chart's sheet, name and title, and the formula of each series.
Public Sub RecordCharts(ByVal book As Object)
    Dim sheet As Object, frame As Object, i As Long, title As String
    For Each sheet In book.Worksheets
        For i = 1 To sheet.ChartObjects.Count
            Set frame = sheet.ChartObjects(i)
            title = ""
            If frame.Chart.HasTitle Then title = frame.Chart.ChartTitle.Text
            Record Array(sheet.Name, frame.Name, title, SeriesOf(frame.Chart))
        Next i
    Next sheet
End Sub

' An Excel that lacks one of these still tells the others.
Public Sub RecordProgram()
    Dim host As Object
    Set host = Application
    On Error Resume Next
    Record Array("ribbon", Flag(RibbonIsShown))
    Record Array("server", ServerTrouble())
    Record Array("startup", host.StartupPath)
    Record Array("version", host.Version)
    Record Array("build", host.Build)
    Record Array("system", host.OperatingSystem)
    Record Array("language", host.LanguageSettings.LanguageID(2))
    Record Array("country", host.International(xlCountrySetting))
    Record Array("decimal mark", host.International(xlDecimalSeparator))
    Record Array("list separator", host.International(xlListSeparator))
End Sub
