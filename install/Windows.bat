@echo off
rem Double-click to install xlsolver, or to upgrade it.
setlocal
set "INSTALLER=%~dp0install.py"
if not exist "%INSTALLER%" goto packed

rem The newest Python may not have all libraries yet.
set "PYTHON="
for %%V in (3.13 3.12 3.14 3.11 3) do call :try py -%%V
for %%V in (313 312 314 311 315) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%V\python.exe"
for %%V in (313 312 314 311 315) do call :try "%ProgramFiles%\Python%%V\python.exe"
call :try python
if not defined PYTHON goto missing

%PYTHON% "%INSTALLER%"
set "STATUS=%ERRORLEVEL%"
pause
exit /b %STATUS%

:missing
echo xlsolver needs a 64-bit Python 3.11 or later, which is free. The one from the Microsoft Store will not do.
echo Install Python 3.13 from https://www.python.org/downloads/windows/ and double-click this file again.
pause
exit /b 1

:packed
echo First unpack the download: right-click the ZIP file and choose Extract All. Then double-click this file there.
pause
exit /b 1

rem The first Python that suits is kept. Each line has one command, so that the tests under Wine can judge it.
:try
if defined PYTHON goto :eof
%* "%INSTALLER%" --suitable <nul >nul 2>nul
if "%ERRORLEVEL%"=="0" set PYTHON=%*
goto :eof
