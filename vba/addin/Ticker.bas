Attribute VB_Name = "Ticker"
' The timer and the status bar. Excel may refuse either, as with Protected View in front. Error handlers
' use them too, so nothing here raises an error.
Option Explicit
Option Private Module

Private nextLook As Date
Private shown As String

' With no timer nobody would give Excel back. The job goes on when a workbook next comes to the front.
Public Sub LookAgainIn(ByVal seconds As Long)
    CancelLook
    On Error GoTo Refused
    nextLook = Now + TimeSerial(0, 0, seconds)
    Application.OnTime nextLook, TimerMacro()
    Exit Sub
Refused:
    nextLook = 0
    XlsolverRelease
End Sub

Public Function WillLook() As Boolean
    WillLook = (nextLook <> 0)
End Function

Public Sub CancelLook()
    If nextLook = 0 Then Exit Sub
    On Error Resume Next
    Application.OnTime nextLook, TimerMacro(), , False
    nextLook = 0
End Sub

Public Sub XlsolverTimer()
    nextLook = 0
    XlsolverLook
End Sub

Private Function TimerMacro() As String
    TimerMacro = "'" & ThisWorkbook.Name & "'!XlsolverTimer"
End Function

Public Sub Show(ByVal text As String)
    shown = text
    SetStatus Left$("xlsolver: " & Replace(text, vbLf, " "), 250)
End Sub

Public Sub ClearStatus()
    SetStatus False
End Sub

Private Sub SetStatus(ByVal status As Variant)
    On Error GoTo Refused
    Application.StatusBar = status
Refused:
End Sub

' What was last put in the status bar, uncut.
Public Function XlsolverShown() As String
    XlsolverShown = shown
End Function
