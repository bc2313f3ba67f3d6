Attribute VB_Name = "Buttons"
' The macros behind a workbook's buttons. The add-in does the work.
Option Explicit

Private Const ADDIN_FILE As String = "xlsolver.xlam"

Public Sub ForecastButton()
    Start "forecast"
End Sub

Public Sub MatchButton()
    Start "match"
End Sub

Public Sub CheckButton()
    Start "check"
End Sub

Public Sub AcceptButton()
    Start "accept"
End Sub

Public Sub SolveButton()
    Start "solve"
End Sub

Public Sub SolveAfreshButton()
    Start "afresh"
End Sub

Public Sub StopButton()
    If HasAddin() Then Application.Run ADDIN_FILE & "!XlsolverStop"
End Sub

Public Sub PlanForRiskButton()
    Start "recourse"
End Sub

Public Sub PlanToAdaptButton()
    Start "adaptive"
End Sub

Public Sub PriceMyPlanButton()
    Start "price"
End Sub

Public Sub ReplayButton()
    Start "replay"
End Sub

Public Sub WhatIfButton()
    Start "what-if"
End Sub

Public Sub AwardButton()
    Start "award"
End Sub

Public Sub NextRoundButton()
    Start "next round"
End Sub

Public Sub PurchaseOrdersButton()
    Start "orders"
End Sub

Public Sub AllSitesButton()
    Start "sites"
End Sub

Public Sub NextPeriodButton()
    Start "roll"
End Sub

Private Sub Start(ByVal action As String)
    If HasAddin() Then Application.Run ADDIN_FILE & "!XlsolverStart", action, ThisWorkbook.Name
End Sub

' Asked first, because Application.Run would open any file of that name in the current folder.
Private Function HasAddin() As Boolean
    Dim found As String
    On Error Resume Next
    found = Application.Workbooks(ADDIN_FILE).Name
    On Error GoTo 0
    HasAddin = (found <> "")
    If found = "" Then
        MsgBox "This button needs the xlsolver add-in. Install xlsolver as its README says, " _
            & "run ""xlsolver install"" in a terminal, and start Excel again.", vbInformation, "xlsolver"
    End If
End Function
