"""An error that nobody foresaw: log it, put the work on the side, and say so."""

import faulthandler
import logging
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from ... import stores
from ..widgets.dialogs import message_box

_LARGEST_LOG = 1_000_000


@contextmanager
def faults_reported(window: QWidget, keep_work: Callable[[], None]) -> Iterator[None]:
    """While this lasts, log each unexpected error, call `keep_work` and tell the user."""
    path, logger = stores.log_path(), logging.getLogger("lotsmith")

    def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        logger.error("An unexpected error", exc_info=error)
        with suppress(Exception):
            keep_work()
        if any(box.isVisible() for box in window.findChildren(QMessageBox, "fault")):
            return  # a fault in painting comes again and again
        box = message_box(
            window,
            f"Lotsmith ran into a fault of its own ({kind.__name__}: {str(error)[:300]}).\n\n"
            "Your work is still here. Save it, and start Lotsmith again. "
            f"If you report the fault, send this file along:\n{path}",
        )
        box.setObjectName("fault")
        box.setDetailedText("".join(traceback.format_exception(error)))
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    with ExitStack() as undo:
        with suppress(OSError):  # the dialog has the details too
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > _LARGEST_LOG:
                path.replace(path.with_suffix(".old.log"))
            log = undo.enter_context(path.open("a", encoding="utf-8", errors="backslashreplace"))
            handler = logging.StreamHandler(log)
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            logger.addHandler(handler)
            undo.callback(logger.removeHandler, handler)
            if not faulthandler.is_enabled():
                faulthandler.enable(log)
                undo.callback(faulthandler.disable)
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        sys.excepthook = report
        yield
