Attribute VB_Name = "FunctionHelp"
' What the function wizard says.
Option Explicit
Option Private Module

Public Sub DescribeFunctions()
    Dim tiers As Variant
    tiers = Array("The quantity ordered.", "The quantity from which each price applies.", _
        "The unit price of each tier.", """all units"" (the default) or ""incremental"".")
    Describe "XLSOLVER_EXPECTED", "The expected value of a fuzzy demand.", _
        Array("The possible demands; or low, likely and high.", _
        "The membership of each, from 0 to 1. The largest must be 1. Leave out for low, likely and high.")
    Describe "XLSOLVER_UNIT_PRICE", "The average price of one unit under discount tiers.", tiers
    Describe "XLSOLVER_TOTAL_PRICE", "The price of the whole quantity under discount tiers.", tiers
    Describe "XLSOLVER_COST", "The expected total cost of this workbook's best plan."
    Describe "XLSOLVER_STATUS", "Whether this workbook's best plan is proven optimal."
    Describe "XLSOLVER_VERDICT", "How good this workbook's best plan is, and whether it is provisional, as a sentence."
    Describe "XLSOLVER_ORDER", "The quantity that this workbook's best plan orders.", _
        Array("Leave out for all periods.", "Leave out for all suppliers.", "Leave out for all products.")
    Describe "XLSOLVER_STOCK", "The stock at the end of a period under this workbook's best plan.", _
        Array("The period's number or name.", "Leave out for all products.")
    Describe "XLSOLVER_ORDERS", "The orders of this workbook's best plan, as a table."
    Describe "XLSOLVER_COSTS", "The costs of this workbook's best plan, as a table."
End Sub

' A function works without its help, so a refusal is no reason to disturb Excel's start.
Private Sub Describe(ByVal functionName As String, ByVal help As String, Optional ByVal argumentHelp As Variant)
    Dim host As Object
    Set host = Application
    On Error Resume Next
    host.MacroOptions Macro:=ThisWorkbook.Name & "!" & functionName, Description:=help, _
        Category:="xlsolver", ArgumentDescriptions:=argumentHelp
End Sub
