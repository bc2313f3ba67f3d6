Attribute VB_Name = "LastSolve"
' The plan's worksheet functions where no Python answers, from the result sheets. They read no input: one
' cell says whether those have changed. Tests hold them equal to xlsolver/excel/figures.py.
Option Explicit
Option Private Module

Public Function IsCurrent(ByVal book As Object) As Boolean
    On Error GoTo Done
    IsCurrent = (ValueAt(NameIn(book, "xlsolver_plan_notice").RefersToRange) = "")
Done:
End Function

Public Function OfLastSolve(ByVal question As String, ByVal arguments As Variant, ByVal book As Object, ByVal current As Boolean) As Variant
    Dim cost As Variant
    If ReferenceOf(book, "xlsolver_sheet_Summary") = "" Then
        If question <> "status" And question <> "verdict" Then Refuse xlErrNA
        OfLastSolve = "not solved: click Solve"
    ElseIf question = "status" Or question = "verdict" Then
        OfLastSolve = ValueAt(Result(book, IIf(question = "status", "Plan_Status", "Plan_Verdict"), "Summary"))
        If Not current Then OfLastSolve = "out of date: click Solve"
    Else
        cost = ValueAt(Result(book, "Plan_Cost", "Summary"))
        ' Where there is no plan, its empty tables would read as "order nothing".
        If VarType(cost) = vbString Or IsEmpty(cost) Then Refuse xlErrNA
        If question = "cost" Then OfLastSolve = cost Else OfLastSolve = OfTables(question, arguments, book)
    End If
End Function

Private Function OfTables(ByVal question As String, ByVal arguments As Variant, ByVal book As Object) As Variant
    Dim periods As String, supplier As String, product As String
    Select Case question
        Case "costs"
            OfTables = Spilled(Result(book, "Plan_Costs", "Summary"))
        Case "orders"
            OfTables = Spilled(Result(book, "Plan_Orders", "Orders"))
        Case "order"
            supplier = NameMeant(book, "Supplier", Lone(arguments(1)))
            product = NameMeant(book, "Product", Lone(arguments(2)))
            periods = PeriodsMeant(book, Lone(arguments(0)), False)
            OfTables = SumOf(Result(book, "Plan_Orders", "Orders"), "Quantity", periods, supplier, product)
        Case "stock"
            periods = PeriodsMeant(book, Lone(arguments(0)), True)
            product = NameMeant(book, "Product", Lone(arguments(1)))
            OfTables = SumOf(Result(book, "Plan_Stock", "Stock"), "Closing", periods, "", product)
    End Select
End Function

' Our name ends in a number where the user already had one like it. Ours points at the marked sheet.
Private Function Result(ByVal book As Object, ByVal wanted As String, ByVal sheetKey As String) As Object
    Dim home As String, candidate As String, i As Long
    home = ReferenceOf(book, "xlsolver_sheet_" & sheetKey)
    home = Left$(home, InStrRev(home, "!"))
    If home = "" Or InStr(home, "#REF!") > 0 Then Refuse xlErrRef
    For i = 1 To 9
        candidate = wanted & IIf(i = 1, "", "_" & i)
        If Left$(ReferenceOf(book, candidate), Len(home) + 1) = home & "$" Then
            Set Result = NameIn(book, candidate).RefersToRange
            Exit Function
        End If
    Next i
    Refuse xlErrRef
End Function

Private Function ReferenceOf(ByVal book As Object, ByVal wanted As String) As String
    On Error GoTo Done
    ReferenceOf = NameIn(book, wanted).RefersTo
Done:
End Function

' A blank would show as 0. A table with nothing in it has one blank row.
Private Function Spilled(ByVal area As Object) As Variant
    Dim values As Variant, r As Long, c As Long
    If Application.WorksheetFunction.CountA(area.Rows(area.Rows.Count)) = 0 Then Set area = area.Resize(1)
    values = ValuesIn(area)
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsEmpty(values(r, c)) Then values(r, c) = ""
        Next c
    Next r
    Spilled = values
End Function

' An empty supplier or product stands for all. The periods come between line feeds.
Private Function SumOf(ByVal area As Object, ByVal heading As String, ByVal periods As String, ByVal supplier As String, ByVal product As String) As Double
    Dim amounts As Variant, times As Variant, suppliers As Variant, products As Variant
    Dim r As Long, counts As Boolean, total As Double
    amounts = ColumnOf(area, heading)
    times = ColumnOf(area, "Period")
    If supplier <> "" Then suppliers = ColumnOf(area, "Supplier")
    If product <> "" Then products = ColumnOf(area, "Product")
    For r = 1 To UBound(amounts, 1)
        counts = True
        If product <> "" Then counts = (CStr(products(r, 1)) = product)
        If counts And supplier <> "" Then counts = (CStr(suppliers(r, 1)) = supplier)
        If counts Then counts = InStr(periods, vbLf & times(r, 1) & vbLf) > 0
        If counts And VarType(amounts(r, 1)) <> vbString Then total = total + amounts(r, 1)
    Next r
    SumOf = total
End Function

Private Function ColumnOf(ByVal area As Object, ByVal heading As String) As Variant
    Dim headings As Variant, c As Long
    headings = ValuesIn(area.Resize(1))
    For c = 1 To UBound(headings, 2)
        If CStr(headings(1, c)) = heading Then
            ColumnOf = ValuesIn(area.Cells(2, c).Resize(IIf(area.Rows.Count > 1, area.Rows.Count - 1, 1), 1))
            Exit Function
        End If
    Next c
    Refuse xlErrRef
End Function

' A row for each period, supplier or product: its name in the results, then other ways to write it.
' Results that lack this list still show their names in a table.
Private Function Spellings(ByVal book As Object, ByVal kind As String) As Variant
    If InStr(ReferenceOf(book, "xlsolver_plan_" & kind), "!$") > 0 Then
        Spellings = ValuesIn(NameIn(book, "xlsolver_plan_" & kind).RefersToRange)
    ElseIf kind = "Supplier" Then
        Spellings = ColumnOf(Result(book, "Plan_Orders", "Orders"), kind)
    Else
        Spellings = ColumnOf(Result(book, "Plan_Stock", "Stock"), kind)
    End If
End Function

Private Function RowOf(ByRef listed As Variant, ByVal key As String) As Long
    Dim r As Long, c As Long
    If key = "" Then Exit Function
    For c = 1 To UBound(listed, 2)
        For r = 1 To UBound(listed, 1)
            If KeyOf(listed(r, c)) = key Then
                RowOf = r
                Exit Function
            End If
        Next r
    Next c
End Function

Private Function MeansAll(ByVal asked As Variant) As Boolean
    MeansAll = IsEmpty(asked) Or KeyOf(asked) = "all"
End Function

Private Function NameMeant(ByVal book As Object, ByVal kind As String, ByVal asked As Variant) As String
    Dim listed As Variant, r As Long
    If MeansAll(asked) Then Exit Function
    listed = Spellings(book, kind)
    r = RowOf(listed, KeyOf(asked))
    If r = 0 Then Refuse xlErrNA
    NameMeant = listed(r, 1)
End Function

Private Function PeriodsMeant(ByVal book As Object, ByVal asked As Variant, ByVal lastOnly As Boolean) As String
    Dim listed As Variant, first As Long, last As Long, r As Long, text As String
    listed = Spellings(book, "Period")
    first = 1
    last = UBound(listed, 1)
    If Not MeansAll(asked) Then FindBand listed, KeyOf(asked), first, last
    For r = IIf(lastOnly, last, first) To last
        text = text & vbLf & listed(r, 1)
    Next r
    PeriodsMeant = text & vbLf
End Function

Private Sub FindBand(ByRef listed As Variant, ByVal key As String, ByRef first As Long, ByRef last As Long)
    Dim dash As Variant, at As Long
    first = RowOf(listed, key)
    last = first
    If first > 0 Then Exit Sub
    For Each dash In Array("-", ChrW(8211), "..", "to", "through")
        at = InStr(key, dash)
        Do While at > 0
            first = RowOf(listed, Left$(key, at - 1))
            last = RowOf(listed, Mid$(key, at + Len(dash)))
            If first > 0 And last >= first Then Exit Sub
            at = InStr(at + 1, key, dash)
        Loop
    Next dash
    Refuse xlErrNA
End Sub
