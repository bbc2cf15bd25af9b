"""A window that edits and saves until it is killed. It notes each total before it types it."""

import itertools
import os
import random
import signal
import sys
import time
import traceback
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lotsmith import stores
from lotsmith.gui.filing import keeper
from lotsmith.gui.shell.start import build_window
from lotsmith.project.file import read_project
from lotsmith.project.merging import Seen
from lotsmith.project.recovery import newest_leftover
from solver_core.warmup import compile_kernels


def work(path, ready, seed):
    app, rng, totals = QApplication([]), random.Random(seed), itertools.count(1000 * (seed + 1))
    keeper.SIDE_MS = 5
    window = build_window()
    window.keeper.start(Seen.read(path), path)

    def edit():
        total = next(totals)
        window.workspace.change("total", total=total)
        if rng.random() < 0.5:
            window.keeper.save()
            os.write(ready, f"saved {total}\n".encode())
        else:
            os.write(ready, f"edited {total}\n".encode())

    write = window.keeper._side.write

    def write_and_say(project, home):
        write(project, home)
        os.write(ready, f"side {project.article.terms.total}\n".encode())

    window.keeper._side.write = write_and_say
    timer = QTimer(interval=1)
    timer.timeout.connect(edit)
    timer.start()
    app.exec()


def kill_once(path, seed):
    """What the killed window had reported, and what is then on the disk."""
    reader, writer = os.pipe()
    if not (child := os.fork()):  # a hundred starts of Python would take minutes
        try:
            work(path, writer, seed)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)
    os.close(writer)
    with os.fdopen(reader) as lines:
        said = [lines.readline()]
        time.sleep(random.Random(seed).uniform(0, 0.12))
        os.kill(child, signal.SIGKILL)
        assert os.waitpid(child, 0)[1] == signal.SIGKILL
        said += lines
    last = {word: int(total) for word, total in map(str.split, said)}
    in_file, leftover = read_project(path).article.terms.total, newest_leftover()
    aside = leftover.project.article.terms.total if leftover else 0
    assert in_file >= last.get("saved", 0)
    assert max(in_file, aside) >= last.get("side", 0)
    assert len(list(stores.user_folder().glob("recovery/*.lotsmith"))) == bool(leftover)
    if leftover:
        assert leftover.home == path
        leftover.remove()
    return aside > in_file, any(path.parent.rglob("*.tmp"))


if __name__ == "__main__":
    project = Path(sys.argv[1])
    stores.user_data_path = lambda *_, **__: project.parent / "user"
    compile_kernels()
    recovered = mid_write = 0
    for number in range(int(sys.argv[2])):
        newer, cut = kill_once(project, number)
        recovered, mid_write = recovered + newer, mid_write + cut
        for draft in project.parent.rglob("*.tmp"):
            draft.unlink()
    print(recovered, mid_write)
