"""Whether a Windows bundle has all the packages and DLLs that its parts need.

Wine has DLLs that a new Windows lacks, so a run under Wine does not show that.
"""

from importlib.metadata import distributions
from pathlib import Path, PurePath

import pefile
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from parts import WINDOWS_PYTHON, Refused
from unused import PACKAGES, unlinked

_OF_WINDOWS = {
    *("advapi32", "authz", "bcrypt", "comdlg32", "crypt32", "d3d9", "d3d11", "d3d12", "dbghelp"),
    *("dwmapi", "dwrite", "dxgi", "gdi32", "imm32", "iphlpapi", "kernel32", "mpr", "netapi32"),
    *("ntdll", "ole32", "oleaut32", "pdh", "powrprof", "psapi", "rpcrt4", "secur32", "setupapi"),
    *("shell32", "shlwapi", "uiautomationcore", "user32", "userenv", "usp10", "uxtheme"),
    *("version", "winmm", "ws2_32", "wtsapi32"),
}
"""Every Windows 10 has these, and those whose names begin with api-ms-win."""
_MARKERS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": WINDOWS_PYTHON,
    "python_full_version": f"{WINDOWS_PYTHON}.0",
}


def check_requirements(libraries: Path) -> None:
    packages = list(distributions(path=[str(libraries)]))
    versions = {canonicalize_name(package.name): package.version for package in packages}

    def is_lacking(need: Requirement) -> bool:
        if need.name.lower() in PACKAGES or (need.marker and not need.marker.evaluate(_MARKERS)):
            return False
        version = versions.get(canonicalize_name(need.name))
        return version is None or version not in need.specifier

    missing = [
        f"{package.name} needs {need.name}{need.specifier}"
        for package in packages
        for need in filter(is_lacking, map(Requirement, package.requires or ()))
    ]
    if missing:
        raise Refused("Mend packaging/windows/libraries.txt:\n" + "\n".join(missing))


def drop_unlinked(folder: Path) -> None:
    for file in unlinked(_links(folder)):
        (folder / file).unlink()


def check_links(bundle: Path) -> None:
    links = _links(bundle)
    present = {file.name.lower() for file in links} | {f"{name}.dll" for name in _OF_WINDOWS}
    missing = [
        f"{file} needs {name}"
        for file, names in links.items()
        for name in sorted(names - present)
        if not name.startswith("api-ms-win-")
    ]
    if missing:
        raise Refused("Neither the bundle nor Windows has these:\n" + "\n".join(missing))


def _links(folder: Path) -> dict[PurePath, set[str]]:
    binaries = (file for file in folder.rglob("*") if file.suffix in (".dll", ".exe", ".pyd"))
    return {file.relative_to(folder): _imports(file) for file in binaries}


def _imports(file: Path) -> set[str]:
    with pefile.PE(data=file.read_bytes(), fast_load=True) as binary:
        table = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        binary.parse_data_directories([table], import_dllnames_only=True)
        return {each.dll.decode().lower() for each in getattr(binary, "DIRECTORY_ENTRY_IMPORT", ())}
