/* Lotsmith.exe and lotsmith-cli.exe. Each runs the bundle's Python on archived.py in its own
 * process, so that the taskbar, the task manager and Ctrl-C see one program of that name. */

#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#include "version.h"

#define LONGEST_PATH 32768

static int refuse(void) {
    const char *text =
        "Lotsmith cannot start, since its folder _internal is missing or damaged.\n"
        "Leave this program beside that folder, and make a shortcut to start it from elsewhere. "
        "If it came in a zip file, unpack all of that. Otherwise install Lotsmith again.\n";
    DWORD written;
    if (!WriteFile(GetStdHandle(STD_ERROR_HANDLE), text, lstrlenA(text), &written, NULL)) {
        MessageBoxA(NULL, text, "Lotsmith", MB_ICONERROR);
    }
    return 1;
}

int wmain(int count, wchar_t **words) {
    static wchar_t path[LONGEST_PATH + 64];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH)) return refuse();
    wcscpy(wcsrchr(path, L'\\'), L"\\_internal");
    AddDllDirectory(path); /* the libraries find Microsoft's C++ library there */
    wcscat(path, L"\\" PYTHON);
    HMODULE python = LoadLibraryExW(path, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    if (!python) return refuse();
    int (*run)(int, wchar_t **) = (int (*)(int, wchar_t **))GetProcAddress(python, "Py_Main");
    wchar_t **all = calloc(count + 4, sizeof *all);
    if (!run || !all) return refuse();

    all[0] = words[0];
    all[1] = L"-B"; /* no bytecode is written, so the folder stays as it was installed */
    all[2] = L"-m";
    all[3] = L"archived";
    for (int word = 1; word < count; word++) all[word + 3] = words[word];
    return run(count + 3, all);
}
