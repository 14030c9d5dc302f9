@echo off
rem Finds a Python and hands over to the file "run", which holds the logic for every system.
setlocal
set "launcher=python"
where py >nul 2>nul && set "launcher=py -3"
if defined PYTHON set launcher="%PYTHON%"
if exist "%~dp0.venv\Scripts\python.exe" set launcher="%~dp0.venv\Scripts\python.exe"
%launcher% -c "" >nul 2>nul || (
    echo Python was not found. Install Python 3.11 or newer from python.org, or set the variable PYTHON to its path. 1>&2
    exit /b 1
)
%launcher% "%~dp0run" %*
exit /b %errorlevel%
