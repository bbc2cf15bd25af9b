import shutil
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from lotsmith import desktop


@pytest.fixture
def machine(monkeypatch):
    """A Linux machine with apt, a working X server and every library, until a test takes one."""
    state = SimpleNamespace(missing=set(), programs={"sudo", "apt-get"}, xcb=Mock())
    state.xcb.xcb_connect.return_value = 1
    state.xcb.xcb_connection_has_error.return_value = 0
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", lambda name: name in state.programs)
    monkeypatch.setattr(desktop, "_load", lambda file: None if file in state.missing else state.xcb)
    for name in "QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "SSH_CONNECTION":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DISPLAY", ":0")
    return state


def test_a_complete_machine_has_no_obstacle(machine):
    assert desktop.has_screen()
    assert desktop.window_obstacle() is None


def test_without_a_display_there_is_no_screen(machine, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    assert not desktop.has_screen()
    assert "no screen" in desktop.window_obstacle()


def test_a_display_whose_server_is_gone_is_no_screen(machine):
    machine.xcb.xcb_connection_has_error.return_value = 1
    assert not desktop.has_screen()


@pytest.mark.parametrize(
    ("programs", "line"),
    [
        ({"sudo", "apt-get"}, "sudo apt-get install libegl1 libxcb-cursor0"),
        ({"apt-get"}, " apt-get update && apt-get install libegl1 libxcb-cursor0"),
        ({"sudo", "pacman"}, "sudo pacman -S --needed libglvnd xcb-util-cursor"),
        ({"dnf"}, "dnf install 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        (set(), "libEGL.so.1, libxcb-cursor.so.0"),
    ],
)
def test_missing_libraries_get_the_line_that_installs_just_them(machine, programs, line):
    machine.missing, machine.programs = {"libEGL.so.1", "libxcb-cursor.so.0"}, programs
    assert desktop.has_screen()
    assert desktop.window_obstacle().endswith(line)


def test_only_the_platform_in_use_needs_its_libraries(machine, monkeypatch, tmp_path):
    machine.missing = {"libxcb-cursor.so.0"}
    monkeypatch.setenv("WAYLAND_DISPLAY", str(tmp_path / "wayland-0"))
    assert "libxcb-cursor0" in desktop.window_obstacle()
    (tmp_path / "wayland-0").touch()
    assert desktop.window_obstacle() is None
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    assert "libxcb-cursor0" in desktop.window_obstacle()
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert desktop.window_obstacle() is None


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_windows_and_macos_need_neither_display_nor_libraries(machine, monkeypatch, system):
    machine.missing = {"libEGL.so.1"}
    monkeypatch.delenv("DISPLAY")
    monkeypatch.setattr(sys, "platform", system)
    assert desktop.window_obstacle() is None
