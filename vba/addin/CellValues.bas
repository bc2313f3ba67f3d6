Attribute VB_Name = "CellValues"
' What a worksheet function is given, and the errors that it gives back.
Option Explicit
Option Private Module

' A function refuses by raising this plus the number of the error that its cell is to show.
Public Const REFUSED As Long = 10000
Public Const UNREAD_TEXT As Long = 1

Public Sub Refuse(ByVal errorNumber As Long)
    Err.Raise REFUSED + errorNumber
End Sub

Public Function CellError(ByVal raised As Long) As Variant
    If raised >= REFUSED + xlErrNull And raised < REFUSED + xlErrNull + 100 Then
        CellError = CVErr(raised - REFUSED)
    Else
        CellError = CVErr(xlErrValue)
    End If
End Function

' A range becomes its values. A lone date stays one, since it may be a period.
Public Function Plain(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        Plain = Empty
    ElseIf IsObject(argument) Then
        Plain = ContentOf(argument)
    Else
        Plain = argument
    End If
End Function

Private Function ContentOf(ByVal area As Object) As Variant
    If area.Rows.Count > 1 Or area.Columns.Count > 1 Then
        ContentOf = ValuesIn(area)
    ElseIf VarType(area.Value) = vbDate Then
        ContentOf = area.Value
    Else
        ContentOf = ValueAt(area)
    End If
End Function

Public Function ValueAt(ByVal cell As Object) As Variant
    Dim values As Variant
    values = ValuesIn(cell)
    ValueAt = values(1, 1)
End Function

' Rows and columns from 1, for one cell too. Value2, because Value rounds a currency cell to four places.
Public Function ValuesIn(ByVal area As Object) As Variant
    Dim values As Variant, block(1 To 1, 1 To 1) As Variant, inExcel As Boolean
    On Error Resume Next
    values = area.Value2
    inExcel = (Err.Number = 0)
    On Error GoTo 0
    If Not inExcel Then values = area.Value
    If Not IsArray(values) Then
        block(1, 1) = values
        values = block
    End If
    If Not inExcel Then RestoreErrors area, values
    ValuesIn = values
End Function

' LibreOffice, in which the tests run, has no Value2, and its Value gives 0 for an error.
Private Sub RestoreErrors(ByVal area As Object, ByRef values As Variant)
    Dim part As Object, cell As Object, place As Long
    On Error GoTo Done
    For Each part In area.SpecialCells(xlCellTypeFormulas, xlErrors).Areas
        For Each cell In part.Cells
            place = InStr("#NULL! #DIV/0!#VALUE!#REF!  #NAME? #NUM!  #N/A", cell.Text)
            If area.Count > 1 Or cell.Address = area.Address Then
                values(cell.Row - area.Row + 1, cell.Column - area.Column + 1) = _
                    CVErr(Choose(place \ 7 + 1, xlErrNull, xlErrDiv0, xlErrValue, xlErrRef, xlErrName, xlErrNum, xlErrNA))
            End If
        Next cell
    Next part
Done:
End Sub

Public Sub PassOnErrors(ByVal arguments As Variant)
    Dim i As Long, one As Variant
    For i = LBound(arguments) To UBound(arguments)
        For Each one In RowByRow(arguments(i))
            If IsError(one) Then Refuse CLng(one)
        Next one
    Next i
End Sub

' One row or one column, counted from 0.
Public Function LineOf(ByVal argument As Variant) As Variant
    Dim values As Variant
    values = RowByRow(argument)
    If WidthOf(argument) > 1 And WidthOf(argument) <= UBound(values) Then Refuse xlErrValue
    LineOf = values
End Function

Public Function Lone(ByVal argument As Variant) As Variant
    Dim values As Variant
    values = RowByRow(argument)
    If UBound(values) > 0 Then Refuse xlErrValue
    Lone = values(0)
End Function

' Empty text counts as a blank.
Private Function RowByRow(ByVal argument As Variant) As Variant
    Dim values() As Variant, across As Long, i As Long, one As Variant
    If Not IsArray(argument) Then argument = Array(argument)
    across = WidthOf(argument)
    ReDim values(0 To (UBound(argument) - LBound(argument) + 1) * IIf(across = 0, 1, across) - 1)
    For i = 0 To UBound(values)
        If across = 0 Then
            one = argument(LBound(argument) + i)
        Else
            one = argument(LBound(argument) + i \ across, LBound(argument, 2) + i Mod across)
        End If
        If VarType(one) <> vbString Then
            values(i) = one
        ElseIf one <> "" Then
            values(i) = one
        End If
    Next i
    RowByRow = values
End Function

' 0 for what has no second dimension.
Private Function WidthOf(ByVal argument As Variant) As Long
    If Not IsArray(argument) Then Exit Function
    On Error GoTo Done
    WidthOf = UBound(argument, 2) - LBound(argument, 2) + 1
Done:
End Function

' Equal for names that differ only in case, spaces and underscores, or as a number and its text.
' Str$ and these dates are alike in every language.
Public Function KeyOf(ByVal value As Variant) As String
    Dim text As String
    Select Case VarType(value)
        Case vbString
            text = value
        Case vbDate
            text = Year(value) & "-" & Right$("0" & Month(value), 2) & "-" & Right$("0" & Day(value), 2)
        Case vbBoolean
            text = IIf(value, "true", "false")
        Case Is <> vbEmpty
            text = Replace(Str$(value), " .", "0.")
    End Select
    KeyOf = LCase$(Replace(Replace(Replace(text, " ", ""), ChrW(160), ""), "_", ""))
End Function
