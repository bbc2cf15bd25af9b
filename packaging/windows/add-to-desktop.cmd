@echo off
rem Lets Lotsmith open .lotsmith files, for this user. Needs no administrator.
set "CLASSES=HKCU\Software\Classes"
reg add "%CLASSES%\.lotsmith" /ve /d "Lotsmith.Project" /f >nul
reg add "%CLASSES%\Lotsmith.Project" /ve /d "Lotsmith project" /f >nul
reg add "%CLASSES%\Lotsmith.Project\DefaultIcon" /ve /d "\"%~dp0Lotsmith.exe\",0" /f >nul
reg add "%CLASSES%\Lotsmith.Project\shell\open\command" /ve /d "\"%~dp0Lotsmith.exe\" \"%%1\"" /f >nul
echo Lotsmith now opens .lotsmith files. Run this again if you move its folder.
pause
