"""The Windows installer and the portable zip in dist/, as a buyer gets them, under Wine."""

import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pefile

from tests.benchmarks import first_day
from tests.benchmarks.report import megabytes
from tests.benchmarks.screen import open_screen
from tests.processes import wait_for

OPT_IN = True
USER = "équipe achats"
LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Lotsmith"
FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
"""Wine brings no font that a PDF could embed."""


class Laptop(first_day.Laptop):
    def __init__(self, home, screen):
        super().__init__(home, screen)
        self.setup = first_day.newest("*-setup.exe")
        self.drive = home / "drive_c"
        profile = self.drive / "users" / USER
        self.folder = profile / "AppData/Local/Programs/Lotsmith"
        self.stored = profile / "AppData/Roaming/Lotsmith"
        self.entry = profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Lotsmith.lnk"
        self.documents = self.drive / "my orders"
        self.windowed = ["wine", self.folder / "Lotsmith.exe"]
        self.console = ["wine", self.folder / "lotsmith-cli.exe"]
        self.documents.mkdir(parents=True)
        names = {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "USER": USER,
            "LANG": "C.UTF-8",
            "DISPLAY": screen.display,
            "WINEPREFIX": str(home),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        }
        self.setting = {"cwd": self.documents, "env": names}

    @contextmanager
    def switched_on(self):
        """Wine is kept running, so that no start of Lotsmith has to wait for it."""
        try:
            for words in (["wineserver", "--persistent"], ["winecfg", "-v", "win10"]):
                assert self.quietly(*words) == 0
            shutil.copy(FONT, self.drive / "windows/Fonts")
            yield
        finally:
            self.quietly("wineserver", "--kill")
            self.quietly("wineserver", "--wait")

    def quietly(self, *words):
        return self.start(*words).wait(300)

    def install(self, folder=None):
        where = f"/D={self.spelled(folder)}".split(" ") if folder else []  # NSIS takes no quotes
        return self.quietly("wine", self.setup, "/S", *where)

    def renew(self):
        shutil.rmtree(self.stored, ignore_errors=True)
        assert self.install() == 0

    def spelled(self, path):
        return "\\".join(["C:", *path.relative_to(self.drive).parts])

    def has_key(self, key):
        return self.quietly("wine", "reg", "query", key) == 0


def installs_by_its_pages(laptop):
    screen = laptop.screen
    with laptop.start("wine", laptop.setup) as setup:
        screen.turn_to("Lotsmith Setup")
        screen.press("Return")
        wait_for(laptop.entry.exists, 300)
        screen.press("Shift_L", pause=5)
        screen.press("alt+r", "Return")  # the first unticks "Run Lotsmith"
        ended = setup.wait(30)
    for_all = laptop.has_key(LISTED.replace("HKCU", "HKLM"))
    return ended == 0 and laptop.has_key(LISTED) and not for_all


def has_console(program):
    with pefile.PE(program, fast_load=True) as binary:
        return binary.OPTIONAL_HEADER.Subsystem == 3


def reopens(laptop, project):
    """Windows shows a user's kinds of file among those of HKCR. Wine 8 needs them copied there."""
    for kind in ".lotsmith", "Lotsmith.Project":
        own = rf"HKCU\Software\Classes\{kind}"
        laptop.quietly("wine", "reg", "copy", own, rf"HKCR\{kind}", "/s", "/f")
    with laptop.window("wine", "start", "/wait", laptop.spelled(project)):
        return laptop.screen.has_title(project.stem)


def starts_from_the_menu(laptop):
    laptop.quietly("wine", "start", laptop.spelled(laptop.entry))
    laptop.screen.turn_to("^Lotsmith$")
    laptop.screen.press("Shift_L", "ctrl+q", pause=3)
    return wait_for(lambda: not laptop.screen.has_title("Lotsmith"), 20)


def waits_while_open(laptop):
    with laptop.window():
        return laptop.install() == 2 and (laptop.folder / "lotsmith-cli.exe").exists()


def own_files(laptop):
    files = [*laptop.documents.rglob("*"), *laptop.stored.glob("*.json")]
    files += laptop.folder.rglob("*.lotsmith")
    return {file: file.read_bytes() for file in files if file.is_file()}


def upgrades(laptop):
    before = own_files(laptop)
    return (
        laptop.install() == 0 and laptop.answer("plan", "--sample") and own_files(laptop) == before
    )


def moves(laptop):
    other = laptop.drive / "outils d'été"
    laptop.install(other)
    moved = (other / "Lotsmith.exe").exists() and not (laptop.folder / "_internal").exists()
    return laptop.install(laptop.folder) == 0 and moved and not other.exists()


def uninstalls(laptop):
    before = own_files(laptop)
    laptop.quietly("wine", laptop.folder / "Uninstall Lotsmith.exe", "/S")
    wait_for(lambda: not laptop.has_key(LISTED))
    left = {file.suffix for file in laptop.folder.rglob("*")}
    traces = laptop.entry.exists() or laptop.has_key(r"HKCU\Software\Classes\.lotsmith")
    return left == {".lotsmith"} and own_files(laptop) == before and not traces


def runs_portably(laptop, archive):
    folder = laptop.drive / "clé USB"
    shutil.unpack_archive(archive, folder)
    kernels = laptop.kernels()
    with laptop.window("wine", folder / "Lotsmith/Lotsmith.exe", "--sample"):
        return kernels and laptop.kernels() == kernels


def measure(report):
    portable = first_day.newest("*-portable.zip")
    with tempfile.TemporaryDirectory() as folder, open_screen() as screen:
        laptop = Laptop(Path(folder), screen)
        with laptop.switched_on():
            steps = {"It installs for this user alone": installs_by_its_pages(laptop)}
            consoles = [has_console(each[-1]) for each in (laptop.windowed, laptop.console)]
            steps["Only `lotsmith-cli.exe` has a console"] = consoles == [False, True]
            first_day.measure_starts(laptop, report)
            first_day.measure_size(laptop, report, laptop.setup)
            laptop.renew()
            steps |= first_day.work(laptop)
            project = laptop.documents / "spring order.lotsmith"
            shutil.copy(project, laptop.folder)  # a buyer may save anywhere
            steps |= {
                "A double click reopens the project": reopens(laptop, project),
                "The Start menu's entry opens the window": starts_from_the_menu(laptop),
                "The installer refuses while Lotsmith is open": waits_while_open(laptop),
                "Installing over it keeps the user's files": upgrades(laptop),
                "Installing elsewhere removes the earlier one": moves(laptop),
                "Uninstalling leaves the user's files, and nothing else": uninstalls(laptop),
                "The portable zip opens the sample": runs_portably(laptop, portable),
            }
            wine = laptop.run("wine", "--version").stdout.decode().split()[0]
    first_day.report_steps(report, steps)
    report.say(f"The portable zip takes {megabytes(portable.stat().st_size)}. This was {wine}.")
