Attribute VB_Name = "Turn"
' Holds Excel still while Python reads, and while the results are drawn. The settings are kept here,
' not in Python, so that they come back whatever Python does.
Option Explicit
Option Private Module

Private held As Boolean
Private calculationWas As Long
Private eventsWere As Boolean

Public Sub Hold()
    If held Then Exit Sub
    calculationWas = Application.Calculation
    eventsWere = Application.EnableEvents
    If calculationWas = xlCalculationManual Then Application.Calculate
    held = True
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    If Not OnMac() Then Application.Interactive = False
End Sub

Public Sub XlsolverRelease()
    If Not held Then Exit Sub
    held = False
    On Error Resume Next
    If Not OnMac() Then Application.Interactive = True
    Application.ScreenUpdating = True
    Application.DisplayAlerts = True
    Application.Calculation = calculationWas
    If calculationWas = xlCalculationManual Then Application.Calculate
    Application.EnableEvents = eventsWere
End Sub
