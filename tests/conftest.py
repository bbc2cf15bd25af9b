"""What holds for every test: no screen, none of the user's folders or fonts, the same examples."""

import os
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lotsmith.desktop import library_obstacle
from lotsmith.order import fonts
from tests.effort import EFFORT
from tests.fonts import install_dejavu
from tests.processes import crew_of_one_thread

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if sys.platform == "win32":  # there, Qt finds no font by itself without a screen
    os.environ["QT_QPA_FONTDIR"] = str(Path(os.environ["WINDIR"], "Fonts"))
# A hung test fails, and says where it hung. More cases get more time.
os.environ.setdefault("PYTEST_TIMEOUT", str(120 * EFFORT))
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # every core has a test of its own
# Without it, each of the many processes that the tests start would compile the source anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "quick",
    max_examples=50 * EFFORT,
    derandomize=True,
    database=None,
    deadline=None,  # the first example may compile kernels
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

USER_FOLDERS = (
    "HOME",
    "USERPROFILE",
    "APPDATA",
    "LOCALAPPDATA",
    "WIN_PD_OVERRIDE_APPDATA",
    "WIN_PD_OVERRIDE_LOCAL_APPDATA",
    "XDG_CACHE_HOME",
    "XDG_CONFIG_HOME",
    "XDG_DATA_HOME",
    "XDG_STATE_HOME",
)
WINDOW_TESTS = Path(__file__).parent / "app" / "gui"
QT_OBSTACLE = library_obstacle("offscreen")
IN_CI = os.environ.get("CI", "").lower() not in ("", "0", "false") and sys.platform == "linux"
"""Linux can run every test. Elsewhere, one that is skipped gives its reason."""


def pytest_addoption(pluginmanager):
    # pytest-qt loads Qt as soon as it is configured, and this is the last hook before that.
    if QT_OBSTACLE:
        pluginmanager.set_blocked("pytest-qt")


def pytest_configure(config):
    if QT_OBSTACLE and IN_CI:
        raise pytest.UsageError(f"CI may not skip the window's tests. {QT_OBSTACLE}")
    # Not a fixture: modules look their folders up while they are collected.
    home = tempfile.TemporaryDirectory(prefix="lotsmith-home-", ignore_cleanup_errors=True)
    config.add_cleanup(home.cleanup)
    os.environ.update(dict.fromkeys(USER_FOLDERS, home.name))
    fonts.FOLDERS = (Path(home.name, "fonts"),)
    os.environ["FONTCONFIG_FILE"] = str(install_dejavu(*fonts.FOLDERS))


@pytest.fixture(autouse=True)
def user_folder(monkeypatch, tmp_path_factory, request):
    """Nothing that one test stores is there for the next."""
    folder = tmp_path_factory.getbasetemp() / f"user-{abs(hash(request.node.nodeid))}"
    monkeypatch.setattr("lotsmith.stores.user_data_path", lambda *_, **__: folder)
    return folder


@pytest.fixture(autouse=True)
def thread_for_a_batch(request, monkeypatch):
    """Each of a batch's own processes would take two seconds to start."""
    if not request.node.get_closest_marker("own_processes"):
        monkeypatch.setattr("lotsmith.season.runners.local_workers", crew_of_one_thread)


def pytest_ignore_collect(collection_path):
    return True if QT_OBSTACLE and collection_path.is_relative_to(WINDOW_TESTS) else None


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if IN_CI and reporter and reporter.stats.get("skipped") and not session.exitstatus:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    if QT_OBSTACLE:
        terminalreporter.section("THE WINDOW'S TESTS WERE SKIPPED", "!", yellow=True, bold=True)
        terminalreporter.line(f"Nothing in tests/app/gui was run. {QT_OBSTACLE}\n")
    if IN_CI and terminalreporter.stats.get("skipped"):
        terminalreporter.section("FAILED: CI may skip no test", "!", red=True, bold=True)
