Attribute VB_Name = "FunctionServer"
' Stands in for vba/addin/FunctionServer.bas where macros may not call into Windows. It declares no such call.
Option Explicit
Option Private Module

Public Function ServerTrouble() As String
    ServerTrouble = "the add-in was installed without it"
End Function

Public Function AskPython(ByVal question As String, ByVal arguments As Variant, ByVal book As Object, ByVal address As String, ByRef reply As Variant) As Boolean
    AskPython = False
End Function
