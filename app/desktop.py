"""Whether a window can open here.

Qt aborts the process when it finds no screen or cannot load its platform plug-in, so this is
found out beforehand, without Qt.
"""

import ctypes
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple


class Library(NamedTuple):
    """A system library, and its package under each installer."""

    file: str
    apt: str
    pacman: str


# Fedora and openSUSE need no column: their installers find a package by the file it provides.
_ALWAYS = (
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
)
_BY_PLATFORM = {
    "xcb": (
        Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
        Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        Library("libxcb-render.so.0", "libxcb-render0", "libxcb"),
        Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
        Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
        Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
        Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ),
    "wayland": (
        Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
        Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
    ),
}


def window_obstacle() -> str | None:
    """Say why no window can open here, with the remedy, or return None if one can."""
    platforms = _platforms()
    if not platforms:
        return (
            "There is no screen to open a window on. "
            "`lotsmith plan FILE --out order.xlsx` plans without one."
        )
    # Qt takes the first platform that loads.
    obstacles = [library_obstacle(platform) for platform in platforms]
    return obstacles[0] if all(obstacles) else None


def has_screen() -> bool:
    return bool(_platforms())


def is_under_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")


def library_obstacle(platform: str) -> str | None:
    """Say how to install the system libraries that Qt lacks, or return None if it has all."""
    if sys.platform != "linux":
        return None
    missing = [lib for lib in (*_ALWAYS, *_BY_PLATFORM.get(platform, ())) if not _load(lib.file)]
    if not missing:
        return None
    return (
        "The window needs system libraries that this machine lacks. Install them with:\n\n"
        f"    {_install_line(missing)}"
    )


def _platforms() -> list[str]:
    """Return the platforms that Qt would try and that have a screen to draw on."""
    asked = [
        entry.partition(":")[0].lower()
        for entry in os.environ.get("QT_QPA_PLATFORM", "").split(";")
        if entry
    ]
    if sys.platform == "win32":
        return asked or ["windows"]
    if sys.platform == "darwin":
        return asked or ([] if "SSH_CONNECTION" in os.environ else ["cocoa"])
    answers = {"xcb": _x_answers, "wayland": _wayland_listens}
    return [name for name in asked or answers if name not in answers or answers[name]()]


def _x_answers() -> bool:
    """Tell whether an X server answers. DISPLAY often outlives it, as in a resumed ssh session."""
    if not os.environ.get("DISPLAY"):
        return False
    xcb = _load("libxcb.so.1")
    if xcb is None:
        return True  # cannot be asked; the missing libraries are reported instead
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _wayland_listens() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return bool(name and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).exists())


def _load(file: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(file)
    except OSError:
        return None


def _install_line(missing: list[Library]) -> str:
    sudo = "sudo " if shutil.which("sudo") else ""
    if shutil.which("apt-get"):
        packages = " ".join(lib.apt for lib in missing)
        return f"{sudo}apt-get update && {sudo}apt-get install {packages}"
    if shutil.which("pacman"):
        return f"{sudo}pacman -S --needed " + " ".join(sorted({lib.pacman for lib in missing}))
    for installer in ("dnf", "zypper"):
        if shutil.which(installer):
            files = " ".join(f"'{lib.file}()(64bit)'" for lib in missing)
            return f"{sudo}{installer} install {files}"
    return "your system's installer, asking for " + ", ".join(lib.file for lib in missing)
