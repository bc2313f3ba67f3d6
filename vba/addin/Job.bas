Attribute VB_Name = "Job"
' One click's work. Python runs apart, and a timer looks at its status once a second.
' Excel fires a timer only when it is idle, so Python never gets its turn while a cell is being edited.
Option Explicit
Option Private Module

' Counted in looks, not by the clock, which runs on while the computer sleeps.
Private Const LOOKS_TO_START As Long = 90
Private Const LOOKS_FOR_THE_SHELL As Long = 10
Private Const LOOKS_OF_SILENCE As Long = 30
Private Const LOOKS_TO_HOLD As Long = 10
Private Const LOOKS_FOR_A_TURN As Long = 60
Private Const LOOKS_TO_STOP As Long = 10
Private Const SECONDS_TO_SHOW As Long = 20
Private Const AS_THEY_WERE As String = " Any earlier results are as they were."
Private Const SEE_DOCTOR As String = " ""xlsolver doctor"", or the installer, can find the cause."

Private folder As String
Private lastFolder As String
Private clicked As Object
Private lastStatus As String
Private lastRequest As String
Private purpose As String
Private looks As Long
Private heardAt As Long
Private turnAt As Long
Private stopAt As Long

' The workbook's name is empty for an action that needs none.
Public Sub XlsolverStart(ByVal action As String, ByVal bookName As String)
    If folder <> "" Then
        ResumeLooking
        Tell "xlsolver is still working. Wait for it, or click Stop."
        Exit Sub
    End If
    On Error GoTo Failed
    Set clicked = Nothing
    If bookName <> "" Then Set clicked = Application.Workbooks(bookName)
    lastStatus = ""
    lastRequest = ""
    purpose = ""
    looks = 1
    heardAt = 1
    stopAt = 0
    folder = Within(ScratchFolder(), "xlsolver-" & CLng(Date) & "-" & CLng(Timer * 1000))
    MkDir folder
    Post folder, "request", action
    StartWorker folder
    Show "starting"
    LookAgainIn 1
    Exit Sub
Failed:
    Fail "Python could not be started (" & Err.Description & ")." & SEE_DOCTOR
End Sub

Public Sub XlsolverStop()
    If folder = "" Then Exit Sub
    If lastStatus = "" Then
        Finish "Stopped before the search began."
    ElseIf IsOverdue() Or (stopAt > 0 And looks - stopAt >= LOOKS_TO_STOP) Then
        Finish "The run was given up." & AS_THEY_WERE
    Else
        If stopAt = 0 Then stopAt = looks
        On Error Resume Next
        Post folder, "stop", ""
        Show "stopping"
        ResumeLooking
    End If
End Sub

' How the last job ended; empty while one runs.
Public Function XlsolverOutcome() As String
    If folder = "" Then XlsolverOutcome = XlsolverShown()
End Function

' Tells a worker which of several Excels started it.
Public Function XlsolverHasJob(ByVal folderName As String) As Boolean
    XlsolverHasJob = (folder = Within(ScratchFolder(), folderName))
End Function

Public Sub XlsolverLook()
    If folder = "" Then
        Discard lastFolder ' Windows kept its log for as long as Python ran.
        ClearStatus
        Exit Sub
    End If
    On Error GoTo Failed
    IgnoreEscape
    looks = looks + 1
    Look
    If folder <> "" Then LookAgainIn 1
    Exit Sub
Failed:
    Fail "Excel refused a step of the run: " & Err.Description
End Sub

' Until Excel is next idle. Esc would end the macro with Excel still held, or half a plan drawn.
Private Sub IgnoreEscape()
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled
End Sub

' For when Excel has refused to set the timer.
Public Sub ResumeLooking()
    If folder <> "" And Not WillLook() Then LookAgainIn 1
End Sub

Private Sub Look()
    Dim ended As Boolean, status As String
    ended = Exists(Within(folder, "ended")) ' First, or Python's last status could be missed.
    status = Collect(folder, "status")
    If status <> "" And status <> lastStatus Then
        lastStatus = status
        heardAt = looks
    End If
    If WasClosed() Then
        Finish "The workbook was closed, so the run was given up."
    ElseIf lastStatus <> "" Then
        Answer Split(lastStatus, vbTab, 3), ended
    ElseIf ended Or looks > LOOKS_TO_START Then
        Fail "Python could not be started." & SEE_DOCTOR & LastWords(folder)
    ElseIf looks > LOOKS_FOR_THE_SHELL And Not Exists(Within(folder, "log")) Then
        Fail "Python could not be started, since this computer does not let Excel run commands." & SEE_DOCTOR
    End If
End Sub

' A status is a count that shows Python to be alive, a state and a text.
Private Sub Answer(ByVal status As Variant, ByVal ended As Boolean)
    If status(1) = "done" Or status(1) = "failed" Then
        Conclude status(1) = "done", status(2)
    ElseIf ended Then
        Fail "Python ended before its work was done." & AS_THEY_WERE & LastWords(folder)
    ElseIf looks - heardAt > LOOKS_OF_SILENCE Then
        Fail "Python has stopped answering." & AS_THEY_WERE & LastWords(folder)
    ElseIf status(1) = "asking" And status(2) <> lastRequest Then
        Grant status(2)
    ElseIf status(1) = "working" Then
        EndTurn
        Show status(2)
    ElseIf purpose <> "" Then
        WatchTurn IIf(status(1) = "granted", status(2), "its start")
    End If
End Sub

' A request is its number, its kind and its details, one to a line. See xlsolver/excel/click.py.
Private Sub Grant(ByVal request As String)
    Dim asked As Variant, reply As String
    If IsBarred() Then Exit Sub
    lastRequest = request
    asked = Split(request, vbLf, 4)
    If asked(1) = "turn" Then
        purpose = asked(2)
        turnAt = looks
        Show purpose
        Hold
        reply = clicked.Name ' Afresh each time, since Save As changes it.
    Else
        EndTurn
        reply = RunRequest(asked(1), asked(2), asked(3), clicked)
    End If
    Post folder, "reply", asked(0) & vbLf & reply
End Sub

' Python changes nothing in a turn, so a slow one can go on with Excel given back.
Private Sub WatchTurn(ByVal where As String)
    If looks - turnAt > LOOKS_FOR_A_TURN Then
        Fail "Python got stuck while " & purpose & ", at " & where & "." & AS_THEY_WERE
    ElseIf IsOverdue() Then
        XlsolverRelease
        Show "Python is taking long over " & purpose & ". You can work on, or click Stop to give up."
    End If
End Sub

Private Function IsOverdue() As Boolean
    IsOverdue = (purpose <> "" And looks - turnAt >= LOOKS_TO_HOLD)
End Function

Private Sub EndTurn()
    purpose = ""
    XlsolverRelease
End Sub

' Python has left any results in a file, and has no part in drawing them.
Private Sub Conclude(ByVal succeeded As Boolean, ByVal message As String)
    Dim trouble As String
    If Exists(Within(folder, "drawing")) Then
        If IsBarred() Then Exit Sub
        Hold
        If Not Draw(clicked, LinesOf(Within(folder, "drawing")), trouble) Then
            Fail IIf(succeeded, "", message & vbLf & vbLf) & trouble
            Exit Sub
        End If
    End If
    If succeeded Then
        Finish message & trouble
    Else
        Fail message & trouble
    End If
End Sub

' With a workbook in Protected View in front, Excel refuses to tell or change its settings.
Private Function IsBarred() As Boolean
    If clicked Is Nothing Then Exit Function
    IsBarred = (Application.ActiveWorkbook Is Nothing)
    If Not IsBarred Then Exit Function
    EndTurn
    Show "go back to " & clicked.Name & " to continue"
End Function

Private Function WasClosed() As Boolean
    Dim bookName As String
    If clicked Is Nothing Then Exit Function
    On Error Resume Next
    bookName = Application.Workbooks(clicked.Name).Name
    WasClosed = (bookName = "")
End Function

Private Sub Fail(ByVal message As String)
    Finish message
    Tell message
End Sub

Private Sub Finish(ByVal message As String)
    Show message
    LeaveJob
    LookAgainIn SECONDS_TO_SHOW
End Sub

' Leaves no timer behind: Excel would open the add-in again to run it.
Public Sub XlsolverAbandon()
    LeaveJob
    CancelLook
    ClearStatus
End Sub

Private Sub LeaveJob()
    EndTurn
    Discard lastFolder
    lastFolder = folder
    Discard folder
    folder = ""
    Set clicked = Nothing
End Sub
