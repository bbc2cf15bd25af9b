"""Where the window exports a season to. A folder named after a reader holds only that reader's."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError, OutputError
from ..files import is_one_of, move
from ..order.readers import NAMES, check_folder, folder_name
from ..phrases import listed
from ..project.model import Article, distinct
from .overview import file_names

TAKEN_OUT = "taken out"


@dataclass(frozen=True)
class Destination:
    reader: str | None
    folder: Path
    files: list[str]
    """The name of each article's workbook in that folder."""
    overview: Path
    """It is private, so it stands beside a reader's folder and not in it."""

    @classmethod
    def of(
        cls, articles: Sequence[Article], chosen: Path, reader: str | None, project: Path | None
    ) -> "Destination":
        """Name the files of an export to the chosen folder. Raises InputError if it is unsuited."""
        inputs = [Path(file) for each in articles for file in each.files]
        names = [article.name for article in articles]
        if reader and chosen.name.casefold() == folder_name(reader).casefold():
            chosen = chosen.parent
        check_folder(chosen, None)
        if reader is None:
            overview, files = file_names(names, chosen, inputs)
            return cls(None, chosen, files, chosen / overview)
        folder = chosen / folder_name(reader)
        for file in filter(None, (*inputs, project)):
            if file.exists() and is_one_of(folder, file.absolute().parents):
                raise InputError(
                    f"{folder} holds {file.name}, which the project needs and the "
                    f"{NAMES[reader]} must not get. Choose another folder."
                )
        (overview,) = file_names([f"private overview, {NAMES[reader]}"], chosen, inputs)[1]
        return cls(reader, folder, file_names(names, folder, inputs)[1], chosen / overview)

    def existing(self) -> list[Path]:
        """List the files that the export would replace."""
        targets = self.overview, *(self.folder / file for file in self.files)
        return list(filter(os.path.exists, targets))

    def others(self, files: Sequence[str]) -> list[Path]:
        """List all but these files that a reader's folder holds, hidden things included."""
        try:
            found = set(self.folder.iterdir() if self.reader and self.folder.is_dir() else ())
        except OSError as error:
            raise OutputError(f"Cannot look into {self.folder}: {error.strerror}.") from None
        own = {self.folder / file for file in files}
        respelt = own - found  # some disks keep the letter case of the file that was replaced
        return sorted(each for each in found - own if not is_one_of(each, respelt))

    def take_out_all_but(self, written: Sequence[str]) -> list[str]:
        """Move all else from a reader's folder into a new one beside it, and return remarks.

        Nobody can tell from outside whom a file was meant for, so only fresh ones may stay.
        """
        if not (others := self.others(written)):
            return []
        home, moved, faults = self.folder.parent, [], []
        aside = home / distinct(TAKEN_OUT, {each.name.casefold() for each in home.iterdir()})
        for each in others:
            failure = f"Do not send the folder yet, since {each.name} cannot be taken out of it"
            try:
                aside.mkdir(exist_ok=True)
                move(each, aside / each.name, failure=failure)
                moved.append(each.name)
            except OutputError as error:
                faults.append(str(error))
            except OSError as error:
                faults.append(f"{failure}: {error.strerror}.")
        return (
            [*faults, f"Moved out of the folder, to {aside}: {listed(moved)}."] if moved else faults
        )
