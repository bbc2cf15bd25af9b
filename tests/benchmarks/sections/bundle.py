"""The Linux bundle in dist/, as a buyer gets it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.benchmarks import first_day
from tests.benchmarks.screen import open_screen

OPT_IN = True
NOBODY = {"user": 65534, "group": 65534} if hasattr(os, "getuid") and not os.getuid() else {}
"""An administrator could write in a read-only folder."""


class Laptop(first_day.Laptop):
    def __init__(self, home, screen):
        super().__init__(home, screen)
        self.archive = first_day.newest("*-Linux-*.tar.xz")
        self.folder, self.documents = home / "read only é" / "Lotsmith", home / "documents"
        self.windowed = self.console = [self.folder / "lotsmith"]
        names = {"HOME": str(self.documents), "DISPLAY": screen.display, "LANG": "C.UTF-8"}
        self.setting = {"cwd": self.documents, "env": names | {"PATH": ""}, **NOBODY}
        home.chmod(0o755)

    def renew(self):
        subprocess.run(["chmod", "-R", "u+w", self.home], check=True)
        for folder in self.folder.parent, self.documents:
            shutil.rmtree(folder, ignore_errors=True)
        shutil.unpack_archive(self.archive, self.folder.parent)
        subprocess.run(["chmod", "-R", "a+rX,a-w", self.folder], check=True)
        self.documents.mkdir()
        self.documents.chmod(0o777)


def measure(report):
    with tempfile.TemporaryDirectory() as folder, open_screen() as screen:
        laptop = Laptop(Path(folder), screen)
        first_day.measure_starts(laptop, report)
        first_day.measure_size(laptop, report, laptop.archive)
        laptop.renew()
        first_day.report_steps(report, first_day.work(laptop))
