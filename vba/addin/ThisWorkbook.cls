Option Explicit

Private WithEvents host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Set host = Application
    DescribeOnce
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
    ResumeLooking
End Sub

' Excel refuses to describe an add-in's functions until a workbook is showing.
Private Sub DescribeOnce()
    If described Or Application.ActiveWorkbook Is Nothing Then Exit Sub
    described = True
    DescribeFunctions
    ThisWorkbook.Saved = True
End Sub

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    XlsolverAbandon
End Sub
