"""Windows with a virus scanner, imitated on any system and without waiting."""

import errno
import math
from pathlib import Path
from types import SimpleNamespace

from lotsmith import files


class Scanner:
    def __init__(self, monkeypatch):
        self.pauses = []
        self._monkeypatch = monkeypatch
        monkeypatch.setattr(files, "_WINDOWS", True)
        monkeypatch.setattr(files, "time", SimpleNamespace(sleep=self.pauses.append))

    def hold(self, method, code, times=math.inf, name="*"):
        """Let a method of Path fail on files that exist. Opening gives no Windows code."""
        original = getattr(Path, method)

        def held(path, *args, **kwargs):
            nonlocal times
            if times and path.match(name) and path.exists():
                times -= 1
                error = PermissionError(errno.EACCES, "Permission denied")
                error.winerror = code
                raise error
            return original(path, *args, **kwargs)

        self._monkeypatch.setattr(Path, method, held)
