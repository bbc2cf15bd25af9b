"""Regenerate the pictures in docs/images from the real window. `./run pictures` runs it."""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from lotsmith import stores
from lotsmith.gui.shell.start import build_window, prepare
from lotsmith.gui.state.tasks import Worker
from lotsmith.gui.widgets import theme
from lotsmith.sample import sample_path
from tests.app.gui.buyer import Buyer
from tests.app.gui.thesis import THESIS_FIGURES

IMAGES = Path(__file__).parents[2] / "docs" / "images"
SEASON = """article,colour,total,lot_types,carton,price
Polo,Navy,11200,3,,4.20
Polo,White,9000,2,6;12,4.20
Oxford shirt,Blue,14000,3,,7.90
Oxford shirt,Pink,7400,2,6,7.90
Crew neck,Grey,16500,4,,3.10
Cardigan,Black,8200,3,,11.40
"""


class Patience:
    """What a `Buyer` needs of pytest-qt."""

    def waitUntil(self, condition, timeout):
        end = time.monotonic() + timeout / 1000
        while not condition():
            if time.monotonic() > end:
                raise TimeoutError
            QApplication.processEvents()
            time.sleep(0.005)


def settle(buyer):
    """Let the window run until it has had nothing to do for longer than any of its delays."""
    busy_at = time.monotonic()

    def quiet():
        nonlocal busy_at
        if any(worker.busy for worker in buyer.window.findChildren(Worker)):
            busy_at = time.monotonic()
        return time.monotonic() - busy_at > 0.7

    buyer.wait(quiet, 120_000)


def scenes(buyer, folder):
    """Yields each picture's name while the window shows it."""
    buyer.click("Try the sample")
    yield "plan"
    buyer.click("Add colours")
    buyer.click("Pieces")
    for at, (colour, pieces) in enumerate([("Navy", 16000), ("White", 10000), ("Red", 7000)], 1):
        buyer.fill({f"Colour {at}": colour, f"Amount of colour {at}": pieces})
    buyer.click("Done")
    buyer.window.activateWindow()
    buyer.click("Compare the three")
    yield "colours"
    buyer.click("Undo")
    buyer.type("Pieces to order", "4000")
    yield "no-plan"
    buyer.type("Pieces to order", "11200")
    buyer.go_to("Lot-types")
    for name in "Tops, 1 to 3 of a size", "Knitwear":
        buyer.type("Name of the set", name)
        buyer.click("Keep set")
    yield "lot-types"
    buyer.go_to("Compare")
    for at, (lots, pack) in enumerate([("900", "1-2-2-1-1"), ("500", "1-2-3-2-1")], 1):
        buyer.type(f"Lots of pack {at}", lots)
        buyer.type(f"Pack {at}", pack)
    buyer.click("Share it out")
    buyer.result()
    buyer.click("Keep")
    yield "compare"
    buyer.menu("File", "Estimate from sales…")()
    buyer.click("Try the generated sample history")
    yield "estimate"
    buyer.menu("Season", "Reorder basics…")()
    buyer.fill(THESIS_FIGURES)
    yield "reorder"
    header, *rows = SEASON.splitlines()
    lines = [f"{header},usual,demand", *(f'{row},1-2-2-1-1,"{sample_path()}"' for row in rows)]
    (folder / "season.csv").write_text("\n".join(lines), encoding="utf-8")
    buyer.window.workspace.history.clear()
    buyer.choose_file(buyer.menu("Season", "Import a season sheet…"), folder / "season.csv")
    settle(buyer)
    buyer.click("Plan all")
    yield "season"


def take_pictures(buyer, folder, into):
    for name in scenes(buyer, folder):
        settle(buyer)
        if not buyer.window.grab().save(str(into / f"{name}.png")):
            raise OSError(f"Could not write {name}.png in {into}")


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    app.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QLocale.setDefault(QLocale("en_US"))
    prepare(app)
    theme.apply_scheme(Qt.ColorScheme.Light)
    with tempfile.TemporaryDirectory() as folder:
        stores.user_folder = lambda: Path(folder)  # not the developer's own sets and settings
        window = build_window()
        window.show()
        try:
            take_pictures(Buyer(window, Patience()), Path(folder), IMAGES)
        finally:
            window.workspace.history.setClean()
            window.close()
            window.join()


if __name__ == "__main__":
    main()
