Attribute VB_Name = "Arithmetic"
' The worksheet functions that need no plan. Tests hold them equal to xlsolver/excel/arithmetic.py.
Option Explicit
Option Private Module

Private Const TOLERANCE As Double = 0.000001

Public Function Reckoned(ByVal question As String, ByVal arguments As Variant) As Double
    If question <> "expected_demand" Then
        Reckoned = Priced(arguments, question = "unit_price")
    ElseIf IsBlank(arguments(1)) Then
        Reckoned = ShapeMean(LineOf(arguments(0)))
    Else
        Reckoned = FuzzyMean(LineOf(arguments(0)), LineOf(arguments(1)))
    End If
End Function

Private Function IsBlank(ByVal argument As Variant) As Boolean
    Dim values As Variant
    values = LineOf(argument)
    IsBlank = (UBound(values) = 0 And IsEmpty(values(0)))
End Function

' A triangle's three corners or a trapezoid's four.
Private Function ShapeMean(ByVal given As Variant) As Double
    Dim corners() As Double, total As Long, i As Long
    ReDim corners(0 To UBound(given))
    For i = 0 To UBound(given)
        If Not IsEmpty(given(i)) Then
            corners(total) = AmountOf(given(i))
            total = total + 1
        End If
    Next i
    If total < 3 Or total > 4 Then Refuse xlErrNum
    For i = 1 To total - 1
        If corners(i) < corners(i - 1) Then Refuse xlErrNum
    Next i
    ShapeMean = (corners(0) + corners(1) + corners(total - 2) + corners(total - 1)) / 4
End Function

' By Liu's credibility weights: half of what an outcome adds to the largest membership from either side.
Private Function FuzzyMean(ByVal demands As Variant, ByVal memberships As Variant) As Double
    Dim amounts() As Double, grades() As Double, total As Long, i As Long
    Dim upTo As Double, onward As Double, weighted As Double
    total = SortedPairs(demands, memberships, False, amounts, grades)
    For i = 0 To total - 1
        If grades(i) > upTo Then
            weighted = weighted + amounts(i) * (grades(i) - upTo) / 2
            upTo = grades(i)
        End If
        If grades(total - 1 - i) > onward Then
            weighted = weighted + amounts(total - 1 - i) * (grades(total - 1 - i) - onward) / 2
            onward = grades(total - 1 - i)
        End If
    Next i
    If Abs(upTo - 1) > TOLERANCE Then Refuse xlErrNum
    FuzzyMean = weighted / upTo
End Function

' Under an incremental discount, the price of a unit is the average.
Private Function Priced(ByVal arguments As Variant, ByVal perUnit As Boolean) As Double
    Dim starts() As Double, rates() As Double, total As Long, i As Long
    Dim incremental As Boolean, units As Double, rate As Double, offset As Double
    total = SortedPairs(LineOf(arguments(1)), LineOf(arguments(2)), True, starts, rates)
    incremental = IsIncremental(Lone(arguments(3)))
    If total = 0 Then Refuse xlErrValue
    For i = 1 To total - 1
        If starts(i) = starts(i - 1) And rates(i) <> rates(i - 1) Then Refuse xlErrNum
    Next i
    If Not IsNought(Lone(arguments(0))) Then units = AmountOf(Lone(arguments(0)))
    ' A first tier that starts above 1 is a minimum order.
    If units > 0 And starts(0) > 1 And units < starts(0) - TOLERANCE Then Refuse xlErrNA
    rate = rates(0)
    For i = 1 To total - 1
        If starts(i) > units + IIf(incremental, -TOLERANCE, TOLERANCE) Then Exit For
        If incremental Then offset = offset + (rate - rates(i)) * starts(i)
        rate = rates(i)
    Next i
    If Not perUnit Then
        Priced = rate * units + offset
    ElseIf incremental And units > 0 Then
        Priced = (rate * units + offset) / units
    Else
        Priced = rate
    End If
End Function

Private Function IsIncremental(ByVal discount As Variant) As Boolean
    If IsNought(discount) Then Exit Function
    IsIncremental = (KeyOf(discount) = "incremental")
    If Not IsIncremental And KeyOf(discount) <> "allunits" Then Refuse xlErrValue
End Function

Private Function IsNought(ByVal value As Variant) As Boolean
    If VarType(value) <> vbString Then IsNought = (value = 0)
End Function

' Fills the two arrays, by rising first amount, and gives their length. A blank pair is left out, and so
' is one whose second is blank, if that is allowed.
Private Function SortedPairs(ByVal firsts As Variant, ByVal seconds As Variant, ByVal secondMayLack As Boolean, ByRef keys() As Double, ByRef others() As Double) As Long
    Dim i As Long, place As Long, total As Long, amount As Double
    If UBound(firsts) <> UBound(seconds) Then Refuse xlErrValue
    ReDim keys(0 To UBound(firsts))
    ReDim others(0 To UBound(firsts))
    For i = 0 To UBound(firsts)
        If Not (IsEmpty(seconds(i)) And (secondMayLack Or IsEmpty(firsts(i)))) Then
            amount = AmountOf(firsts(i))
            For place = total To 1 Step -1
                If keys(place - 1) <= amount Then Exit For
                keys(place) = keys(place - 1)
                others(place) = others(place - 1)
            Next place
            keys(place) = amount
            others(place) = AmountOf(seconds(i))
            total = total + 1
        End If
    Next i
    SortedPairs = total
End Function

Private Function AmountOf(ByVal value As Variant) As Double
    Select Case VarType(value)
        Case vbEmpty, vbBoolean, vbDate
            Refuse xlErrValue
        Case vbString
            AmountOf = NumberIn(Trim$(value))
        Case Else
            AmountOf = value
    End Select
    If AmountOf < 0 Then Refuse xlErrNum
End Function

' Digits with at most one decimal point or comma. "1.200" may be a thousand times more, so it is not read.
Private Function NumberIn(ByVal text As String) As Double
    Dim digits As String, parts As Variant
    digits = Replace(IIf(Left$(text, 1) = "-", Mid$(text, 2), text), ",", ".")
    If (digits Like "*[!0-9.]*") Or Not (digits Like "*#*") Then Refuse UNREAD_TEXT
    parts = Split(digits, ".")
    If UBound(parts) > 1 Then Refuse UNREAD_TEXT
    If UBound(parts) = 1 Then
        If Len(parts(1)) = 3 And Len(parts(0)) <= 3 And parts(0) Like "[1-9]*" Then Refuse UNREAD_TEXT
    End If
    NumberIn = IIf(Left$(text, 1) = "-", -1, 1) * Val(digits)
End Function
