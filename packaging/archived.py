"""Where the Windows bundle starts. It serves the libraries' modules from one open zip file.

A start imports over a thousand modules, and on Windows it is slow to find and open a file for each.
Python's own zipimport opens the archive anew for each, and could not reach the DLLs and the data
beside a module. Here every module keeps the path that it had in the folder.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder, SourcelessFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from zipfile import ZipFile

LIBRARIES = "libraries"
"""The folder's name. The archive lies beside it."""


def archive_modules(folder: Path) -> None:
    """Each package keeps its __init__ in the folder too, so that it can still be listed."""
    with ZipFile(folder.with_suffix(".zip"), "w") as archive:
        for file in sorted(folder.rglob("*.pyc")):
            has_faster_twin = any(file.parent.glob(f"{file.stem}.*pyd"))
            if file.parent.name != "__pycache__" and not has_faster_twin:
                archive.write(file, file.relative_to(folder))
                if file.stem != "__init__":
                    file.unlink()


class Finder:
    def __init__(self, folder: Path) -> None:
        self._folder, self._archive = folder, ZipFile(folder.with_suffix(".zip"))
        self._members = set(self._archive.namelist())

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        stem = name.replace(".", "/")
        for member in f"{stem}/__init__.pyc", f"{stem}.pyc":
            if member in self._members:
                loader = _Loader(name, str(self._folder / member), self._archive, member)
                return spec_from_file_location(name, loader.path, loader=loader)
        return None


class _Loader(SourcelessFileLoader):
    def __init__(self, name: str, path: str, archive: ZipFile, member: str) -> None:
        super().__init__(name, path)
        self._archive, self._member = archive, member

    def get_data(self, path: str) -> bytes:
        return self._archive.read(self._member) if path == self.path else super().get_data(path)


if __name__ == "__main__":
    finder = Finder(Path(__file__).with_name(LIBRARIES))
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    from entry import start

    start()
