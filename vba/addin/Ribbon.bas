Attribute VB_Name = "Ribbon"
' The ribbon's callbacks. A button's tag names its action in xlsolver/excel/actions.py.
Option Explicit

Public Sub XlsolverRibbonLoaded(ByVal shownRibbon As Object)
    RibbonIsShown = Not (shownRibbon Is Nothing)
End Sub

' A workbook in Protected View does not count as active.
Public Sub XlsolverRibbonRun(ByVal control As Object)
    If Application.ActiveWorkbook Is Nothing Then
        Tell "Open a workbook and enable editing, or click New."
    Else
        XlsolverStart control.Tag, Application.ActiveWorkbook.Name
    End If
End Sub

Public Sub XlsolverRibbonNew(ByVal control As Object)
    XlsolverStart control.Tag, ""
End Sub

Public Sub XlsolverRibbonStop(ByVal control As Object)
    XlsolverStop
End Sub
