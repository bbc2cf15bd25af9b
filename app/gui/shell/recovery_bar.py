"""The offer of the work that a crash left behind."""

from PySide6.QtCore import QDateTime, QLocale

from ...project.recovery import Leftover
from ..filing.keeper import Keeper
from ..widgets.parts import button
from .banner import Banner


class RecoveryBar(Banner):
    def __init__(self, keeper: Keeper) -> None:
        recover, discard = button("Recover it", "small"), button("Discard it", "link")
        super().__init__(recover, discard)
        self._leftover: Leftover | None = None
        recover.clicked.connect(lambda: self._leftover and keeper.recover(self._leftover))
        discard.clicked.connect(lambda: self._leftover and keeper.discard(self._leftover))
        keeper.found.connect(self._offer)

    def _offer(self, leftover: Leftover | None) -> None:
        """Offer to recover this unsaved work, or hide the bar if there is none."""
        self._leftover = leftover
        if leftover is None:
            self.hide()
            return
        name = leftover.home.name if leftover.home else leftover.project.article.name
        moment = QDateTime.fromSecsSinceEpoch(int(leftover.saved.timestamp()))
        when = QLocale().toString(moment, QLocale.FormatType.ShortFormat)
        self.say(
            f"Lotsmith ended before your work on {name} was saved. It was kept at {when}.", "warn"
        )
