Attribute VB_Name = "XlactRuntime"
' Carries a worksheet call to Python, and its result back.
Option Explicit
Option Private Module

' After a lasting failure, the other cells of the recalculation do not each try again.
Private Const PAUSE_SECONDS As Long = 10

Private mPython As Object
Private mFault As String
Private mFailedAt As Double
Private mRestarts As Long

Public Function XlactCall(ByVal functionName As String, ByVal places As Variant) As Variant
    Dim values As Variant, result As Variant
    If InWizard() Then
        result = "#N/A nothing is calculated while the function wizard is open; close it"
    ElseIf Not XlactReadPlaces(functionName, places, values) Then
        result = "#N/A an input had not been calculated yet; press Ctrl+Alt+F9"
    ElseIf Not TryCall(functionName, values, result) Then
        If Not TryCall(functionName, values, result) Then Pause result
    End If
    XlactCall = XlactWithErrors(result)
End Function

' The wizard calls a function at every key, and greys this toolbar while it is open.
Private Function InWizard() As Boolean
    On Error Resume Next
    InWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

' False if Python was reached and then failed, which is worth one more try.
Private Function TryCall(ByVal functionName As String, ByRef values As Variant, ByRef result As Variant) As Boolean
    TryCall = True
    If Not Connected() Then
        result = mFault
        Exit Function
    End If
    On Error GoTo Failed
    result = mPython.CallUDF("xlactuary.udfs", functionName, values)
    Exit Function
Failed:
    result = "#VALUE! Python stopped (" & Brief(Err.Description) & "); run xlactuary doctor"
    TryCall = False
    Disconnect
End Function

Private Function Connected() As Boolean
    If mPython Is Nothing Then
        If mFault <> "" And Abs(Timer - mFailedAt) < PAUSE_SECONDS Then Exit Function
        On Error GoTo Failed
        If XlactInterpreter() = "" Then Err.Raise 1000, , "this add-in names no interpreter"
        Set mPython = XLPy()
        mFault = ""
    End If
    Connected = True
    Exit Function
Failed:
    Pause "#VALUE! Python did not start (" & Brief(Err.Description) & "); run xlactuary doctor"
    mRestarts = mRestarts + 1
End Function

Private Sub Pause(ByVal fault As String)
    mFault = fault
    mFailedAt = Timer
End Sub

Private Sub Disconnect()
    On Error Resume Next
    Set mPython = Nothing
    KillPy
    mRestarts = mRestarts + 1
End Sub

' The cause of a Python error is at the end of its traceback, and a code at the end of the DLL's.
Private Function Brief(ByVal description As String) As String
    Brief = Trim$(Replace(Replace(description, vbCr, " "), vbLf, " "))
    If Len(Brief) > 300 Then Brief = Left$(Brief, 100) & " ... " & Right$(Brief, 195)
End Function

' These two stand in for xlwings' own, which take settings and paths from the active workbook.
Public Function GetConfig(ByVal key As String, Optional ByVal fallback As String = "") As String
    GetConfig = fallback
    If key = "INTERPRETER_WIN" Then GetConfig = XlactInterpreter()
End Function

' xlwings' DLL keeps one class id for each command, and a dead server's cannot be used again.
Public Function XLPyCommand() As String
    XLPyCommand = """" & XlactInterpreter() & """ " & XlactServer() & " " & mRestarts
End Function
