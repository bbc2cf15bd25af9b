; Lotsmith's installer: for one user, without administrator rights.
; for_windows.py defines BUNDLE, REMOVALS, TARGET, ICON, VERSION, NUMBERS and KILOBYTES.

; A 64-bit installer also runs under a Wine without 32-bit programs. Debian's NSIS can make one,
; and the NSIS for Windows cannot.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor /SOLID lzma
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define CLASSES "Software\Classes"
!define KIND "Lotsmith.Project"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Lotsmith"
!define UNINSTALLER "Uninstall Lotsmith.exe"

Name "Lotsmith"
OutFile "${TARGET}"
BrandingText "Lotsmith ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Lotsmith"
InstallDirRegKey HKCU "${LISTED}" InstallLocation
VIProductVersion "${NUMBERS}"
VIAddVersionKey ProductName "Lotsmith"
VIAddVersionKey FileDescription "Lotsmith's installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "Lotsmith is installed for you alone, and needs no administrator. \
  It replaces an earlier Lotsmith. Your projects, sets of lot-types and settings stay as they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "Lotsmith is in your Start menu, and opens your projects by a double click."
!define MUI_FINISHPAGE_RUN "$INSTDIR\Lotsmith.exe"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Lotsmith will be removed. \
  Your projects, orders, sets of lot-types and settings stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse TEXT
  MessageBox MB_OK|MB_ICONSTOP "${TEXT}" /SD IDOK
  SetErrorLevel 2
  Quit
!macroend

; Every release of Python loads python3.dll, and Windows lets nobody write to a loaded DLL.
!macro WaitUntilClosed FOLDER
  ${Do}
    ${IfNot} ${FileExists} "${FOLDER}\_internal\python3.dll"
      ${Break}
    ${EndIf}
    ClearErrors
    FileOpen $1 "${FOLDER}\_internal\python3.dll" a
    ${IfNot} ${Errors}
      FileClose $1
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "Lotsmith is running. Close it, then try again. Nothing has been changed." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    !insertmacro Refuse "Lotsmith needs a 64-bit Windows 10 or 11."
  ${EndIf}
FunctionEnd

Section
  ; The earlier Lotsmith goes only once it is known that this one can take its place.
  !insertmacro WaitUntilClosed $INSTDIR
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Refuse "You may not write in $INSTDIR. Start again, and choose another folder."
  ${EndIf}
  SetDetailsPrint none
  Delete $0
  SetDetailsPrint both

  ReadRegStr $0 HKCU "${LISTED}" InstallLocation
  ${If} $0 != ""
  ${AndIf} ${FileExists} "$0\${UNINSTALLER}"
    !insertmacro WaitUntilClosed $0
    DetailPrint "Removing the earlier Lotsmith"
    ExecWait '"$0\${UNINSTALLER}" /S _?=$0' ; with _? it runs in place, so it can be waited for
    Delete "$0\${UNINSTALLER}"
    RMDir $0
  ${EndIf}

  SetOutPath $INSTDIR
  AllowSkipFiles off
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  SetOutPath $DOCUMENTS ; where the shortcut starts it
  CreateShortcut "$SMPROGRAMS\Lotsmith.lnk" "$INSTDIR\Lotsmith.exe"

  WriteRegStr HKCU "${CLASSES}\.lotsmith" "" "${KIND}"
  WriteRegStr HKCU "${CLASSES}\${KIND}" "" "Lotsmith project"
  WriteRegStr HKCU "${CLASSES}\${KIND}\DefaultIcon" "" '"$INSTDIR\Lotsmith.exe",0'
  WriteRegStr HKCU "${CLASSES}\${KIND}\shell\open\command" "" '"$INSTDIR\Lotsmith.exe" "%1"'
  !insertmacro TellExplorer

  WriteRegStr HKCU "${LISTED}" DisplayName "Lotsmith"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\Lotsmith.exe"
  WriteRegStr HKCU "${LISTED}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${LISTED}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTED}" NoModify 1
  WriteRegDWORD HKCU "${LISTED}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed $INSTDIR
  SetOutPath $TEMP ; a working folder cannot be removed
  !include "${REMOVALS}"
  Delete "$INSTDIR\${UNINSTALLER}"
  RMDir $INSTDIR ; only if nothing else is in it
  Delete "$SMPROGRAMS\Lotsmith.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.lotsmith" ""
  ${If} $0 == "${KIND}"
    DeleteRegKey HKCU "${CLASSES}\.lotsmith"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${KIND}"
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro TellExplorer
SectionEnd
