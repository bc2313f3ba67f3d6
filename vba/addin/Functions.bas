Attribute VB_Name = "Functions"
' The worksheet functions.
Option Explicit

Public Function XLSOLVER_EXPECTED(Demands, Optional Memberships)
    XLSOLVER_EXPECTED = WorkOut("expected_demand", Array(Plain(Demands), Plain(Memberships)))
End Function

Public Function XLSOLVER_UNIT_PRICE(Quantity, From_quantities, Prices, Optional Discount)
    XLSOLVER_UNIT_PRICE = WorkOut("unit_price", _
        Array(Plain(Quantity), Plain(From_quantities), Plain(Prices), Plain(Discount)))
End Function

Public Function XLSOLVER_TOTAL_PRICE(Quantity, From_quantities, Prices, Optional Discount)
    XLSOLVER_TOTAL_PRICE = WorkOut("total_price", _
        Array(Plain(Quantity), Plain(From_quantities), Plain(Prices), Plain(Discount)))
End Function

Public Function XLSOLVER_COST()
    XLSOLVER_COST = AskPlan("cost", Array())
End Function

Public Function XLSOLVER_STATUS()
    XLSOLVER_STATUS = AskPlan("status", Array())
End Function

Public Function XLSOLVER_VERDICT()
    XLSOLVER_VERDICT = AskPlan("verdict", Array())
End Function

Public Function XLSOLVER_ORDER(Optional Period, Optional Supplier, Optional Product)
    XLSOLVER_ORDER = AskPlan("order", Array(Plain(Period), Plain(Supplier), Plain(Product)))
End Function

Public Function XLSOLVER_STOCK(Period, Optional Product)
    XLSOLVER_STOCK = AskPlan("stock", Array(Plain(Period), Plain(Product)))
End Function

Public Function XLSOLVER_ORDERS()
    XLSOLVER_ORDERS = AskPlan("orders", Array())
End Function

Public Function XLSOLVER_COSTS()
    XLSOLVER_COSTS = AskPlan("costs", Array())
End Function

' Python, where there is one, also reads text such as "$1,200.50".
Private Function WorkOut(ByVal question As String, ByVal arguments As Variant) As Variant
    Dim reply As Variant, raised As Long
    On Error GoTo Failed
    PassOnErrors arguments
    WorkOut = Reckoned(question, arguments)
    Exit Function
Failed:
    raised = Err.Number
    WorkOut = CellError(raised)
    If raised <> REFUSED + UNREAD_TEXT Then Exit Function
    If AskPython(question, arguments, Nothing, "", reply) Then WorkOut = reply
End Function

' The tables are not arguments, so Excel must call on every calculation. Only Python can solve.
Private Function AskPlan(ByVal question As String, ByVal arguments As Variant) As Variant
    Dim book As Object, address As String, reply As Variant, current As Boolean
    On Error GoTo Failed
    Application.Volatile
    PassOnErrors arguments
    FindCaller book, address
    ' Asked first: it reads a cell that depends on all inputs, so that Excel calculates those before this.
    current = IsCurrent(book)
    If AskPython(question, arguments, book, address, reply) Then
        AskPlan = reply
    Else
        AskPlan = OfLastSolve(question, arguments, book, current)
    End If
    Exit Function
Failed:
    AskPlan = CellError(Err.Number)
End Function

' A macro that calls a function means the workbook in front.
Private Sub FindCaller(ByRef book As Object, ByRef address As String)
    Dim host As Object
    Set host = Application
    On Error GoTo FromMacro
    address = host.ThisCell.Worksheet.Name & "!" & host.ThisCell.Address
    Set book = host.ThisCell.Worksheet.Parent
    Exit Sub
FromMacro:
    Set book = host.ActiveWorkbook
End Sub
