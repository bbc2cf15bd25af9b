"""The flag --save, of `plan` and of `batch`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..files import check_writable, locked
from .terminal import print_note, print_notes

if TYPE_CHECKING:
    from ..project.merging import Seen
    from ..project.model import Project


def project_at(path: Path) -> Seen:
    """Return what the target of --save holds. That is added to, and never written over."""
    from ..project.file import SUFFIX
    from ..project.merging import Seen

    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save {path}: a project's name must end in {SUFFIX}.")
    check_writable(path)
    return Seen.read(path) if path.exists() else Seen()


def save_project(project: Project, path: Path, seen: Seen) -> None:
    """Write the project, together with whatever others have saved there since it was `seen`."""
    from ..project.file import read_project, write_project
    from ..project.merging import merged

    clashes: list[str] = []
    with locked(path):
        if seen.is_outdated(path):
            project, clashes = merged(seen.project, project, read_project(path))
        write_project(project, path)
    print_notes(clashes)
    print_note(f"Wrote {path}")
