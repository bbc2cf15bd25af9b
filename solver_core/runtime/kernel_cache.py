"""A seal on the files in which numba keeps a compiled kernel.

numba trusts its cache, yet writes it without waiting for the disk. After a power cut an empty or
cut file makes it raise, and one with a hole in it is run as machine code. So a checksum is kept
beside the files, and they are used only while it matches.
"""

import hashlib
import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path


class KernelCache:
    def __init__(
        self, folder: str, function: Callable[..., object], callees: Sequence[Callable[..., object]]
    ) -> None:
        self._sources = sorted({Path(inspect.getfile(callee)) for callee in callees})
        # numba names an index module.function-line.py311.nbi, and its data likewise with .1.nbc.
        self._name = f"{Path(inspect.getfile(function)).stem}.{function.__qualname__}"
        self._folder = Path(folder)
        self._seal = self._folder / f"{self._name}.sha256"

    def is_whole(self) -> bool:
        try:
            return self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def seal(self) -> None:
        """Store the checksum of the cached files.

        Should this fail, or cross another process's, the kernel is only compiled once more.
        """
        with suppress(OSError):
            self._seal.write_bytes(self._checksum())

    def discard(self) -> None:
        """Delete the kernel's cached files. Raises OSError if one has to stay."""
        for file in (self._seal, *self._files()):
            file.unlink(missing_ok=True)

    def _files(self) -> list[Path]:
        return sorted(self._folder.glob(f"{self._name}-*.nb[ic]"))

    def _checksum(self) -> bytes:
        files = [*self._files(), *self._sources]
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()
