@echo off
rem Double-click to install xlsolver, or to upgrade it.
setlocal
set "INSTALLER=%~dp0install.py"
if not exist "%INSTALLER%" goto packed

rem The newest Python may not have all libraries yet.
for %%V in (3.13 3.12 3.14 3.11 3) do py -%%V "%INSTALLER%" --suitable <nul >nul 2>&1 && set "PYTHON=py -%%V" && goto found
for /d %%F in ("%LOCALAPPDATA%\Programs\Python\Python3*" "%ProgramFiles%\Python3*") do "%%~F\python.exe" "%INSTALLER%" --suitable <nul >nul 2>&1 && set PYTHON="%%~F\python.exe"&& goto found
python "%INSTALLER%" --suitable <nul >nul 2>&1 && set "PYTHON=python" && goto found

echo xlsolver needs a 64-bit Python 3.11 or later, which is free. The one from the Microsoft Store will not do.
echo Install Python 3.13 from https://www.python.org/downloads/windows/ and double-click this file again.
pause
exit /b 1

:packed
echo First unpack the download: right-click the ZIP file and choose Extract All. Then double-click this file there.
pause
exit /b 1

:found
%PYTHON% "%INSTALLER%"
set "STATUS=%ERRORLEVEL%"
pause
exit /b %STATUS%
