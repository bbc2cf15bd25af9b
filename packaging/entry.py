"""Where a bundle starts."""

import io
import multiprocessing
import os
import sys
import traceback
import warnings
from pathlib import Path

from solver_core.runtime.shipped import FOLDER_VARIABLE


def start() -> None:
    # To multiprocessing and to the start of HiGHS, this says that the program is no Python.
    sys.frozen = True  # type: ignore[attr-defined]
    os.environ[FOLDER_VARIABLE] = str(Path(__file__).with_name("kernels"))
    warnings.filterwarnings("ignore", "Pillow could not be imported")  # no PDF has a picture
    unseen = io.StringIO()
    sys.stdout, sys.stderr = sys.stdout or unseen, sys.stderr or unseen  # there may be no console
    multiprocessing.freeze_support()
    try:
        from lotsmith.cli.main import main

        main()
    except SystemExit as ending:
        if ending.code and sys.stderr is unseen:
            show(unseen.getvalue().removeprefix("Error: "))
        raise
    except Exception:
        if sys.stderr is unseen:
            show(traceback.format_exc())
        raise


def show(text: str) -> None:
    """Why the window did not open. Qt itself may be the reason, so this does without."""
    if sys.platform == "win32" and text:
        import ctypes

        with_error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, text[-2000:], "Lotsmith", with_error_icon)


if __name__ == "__main__":
    start()
