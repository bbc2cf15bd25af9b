"""Write a file whole or not at all, and say in the user's words why it could not be written."""

import errno
import os
import re
import secrets
import stat
import sys
import time
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias, TypeVar

from .errors import InputError, OutputError

T = TypeVar("T")
Stamp: TypeAlias = tuple[int, int, int]

_WINDOWS = sys.platform == "win32"
_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
# Access denied, sharing violation, lock violation, and a file that is mapped into memory.
_WINDOWS_HELD_ERRORS = (5, 32, 33, 1224)
_SECONDS_BETWEEN_TRIES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
_SECONDS_FOR_A_TURN = 30.0
_IN_USE = (
    "it is in use. If it is open in Excel or another program, close it there. "
    "Otherwise try again in a moment."
)
_NO_ROOM = "the disk is full. Free some space, or choose another disk."
_NO_RIGHT = "you may not write in its folder. Choose another folder."
_BAD_NAME = "this system does not allow that name. Choose a shorter or plainer one."
_LONG_PATH = "its path is too long for Windows. Choose a shorter name, or a folder less deep."
_FORBIDDEN = r'[<>:"/\\|?*]'
_DEVICE = r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)"
_LONGEST_NAME, _LONGEST_USUAL_PATH = 255, 259
_REASONS = {
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EACCES: _NO_RIGHT,
    errno.EPERM: _NO_RIGHT,
    errno.EROFS: "the disk is read-only. Choose another disk.",
    errno.EBUSY: _IN_USE,
    errno.ENAMETOOLONG: _BAD_NAME,
    errno.EINVAL: _BAD_NAME,
}


@contextmanager
def write_atomically(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` once the block ends without an error.

    A symbolic link is followed, and a file that is replaced hands on its permissions.
    Raises OutputError, with whatever stood at `path` unchanged.
    """
    with _explained(path):
        target = _writable_target(path)
        with _draft_beside(target) as (draft, file):
            with file:
                _inherit_permissions(draft, target)
                yield file
                file.flush()
                os.fsync(file.fileno())
            _writable_target(path)  # someone may have opened it meanwhile
            move(draft, target, failure=_cannot_write(path))


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep every other Lotsmith from saving to this file until the block ends.

    The lock is the system's, on a hidden file beside it, so it ends with a process that is killed.
    Raises OutputError if the file cannot be written, or if another process never lets go.
    """
    with _explained(path):
        target = _writable_target(path)
        lock = target.with_name(f".lotsmith-{zlib.crc32(os.fsencode(target.name.lower())):x}.lock")
        end = time.monotonic() + _SECONDS_FOR_A_TURN
        while (descriptor := _try_to_lock(lock)) is None:
            if time.monotonic() > end:
                remedy = f"Try again. If nobody is saving it, delete the hidden file {lock}."
                raise _refusal(path, f"another Lotsmith is still saving it. {remedy}")
            time.sleep(0.02)
    try:
        yield
    finally:
        if not _WINDOWS:  # which deletes it as it is closed
            with suppress(OSError):
                lock.unlink()
        os.close(descriptor)


def _try_to_lock(lock: Path) -> int | None:
    """Return the descriptor that holds the lock, or None while another process has it."""
    try:
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | getattr(os, "O_TEMPORARY", 0), 0o666)
    except PermissionError:
        if _WINDOWS or lock.exists():  # it is just being deleted, or is a colleague's
            return None
        raise
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            return descriptor
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(descriptor), lock.stat()):  # or its last holder deleted it
            return descriptor
    except (BlockingIOError, PermissionError, FileNotFoundError):
        pass
    except OSError:
        return descriptor  # some network drives have no locks
    os.close(descriptor)
    return None


def stamp_of(path: Path) -> Stamp | None:
    """Return what changes whenever the file is written, or None if there is no such file."""
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size, facts.st_ino


def move(source: Path, target: Path, *, failure: str = "") -> None:
    """Rename a file within its disk, replacing whatever file stands at `target`.

    Raises OutputError, with both unchanged. Its message begins with `failure`, if that is given.
    """
    try:
        patiently(lambda: source.replace(target))
    except OSError as error:
        failure = failure or f"Cannot move {source} to {target}"
        raise OutputError(f"{failure}: {_reason(error)}") from error


def patiently(action: Callable[[], T]) -> T:
    """Do something to a file, trying again for a moment while another program holds it.

    On Windows, virus scanners, indexers and backups briefly hold every file that has changed.
    """
    for seconds in _SECONDS_BETWEEN_TRIES:
        try:
            return action()
        except OSError as error:
            # Opening a file gives no Windows code, so there every refusal may be a passing one.
            if not (_is_held(error) or (_WINDOWS and isinstance(error, PermissionError))):
                raise
        time.sleep(seconds)
    return action()


def check_writable(path: str | os.PathLike[str], *suffixes: str) -> None:
    """Raise now any OutputError that can be foreseen, or InputError for another suffix."""
    if suffixes and Path(path).suffix.lower() not in suffixes:
        endings = " or ".join(suffixes)
        raise InputError(f"Cannot write {os.fspath(path)}: the name must end in {endings}.")
    with _explained(path), _draft_beside(_writable_target(path)):
        pass


def is_one_of(path: Path, files: Iterable[Path | str]) -> bool:
    """Tell whether the path leads to one of these files, by whatever name."""
    for file in files:
        with suppress(OSError):  # one of the two does not exist
            if path.samefile(file):
                return True
    return False


def check_not_an_input(out: str | os.PathLike[str], *inputs: Path | str | None) -> None:
    """Raise InputError if `out` is, under whatever name, one of the files that it is made from."""
    if "\0" not in os.fspath(out) and is_one_of(Path(out), filter(None, inputs)):
        raise InputError(f"{os.fspath(out)} is a file that is being read. Choose another name.")


def safe_name(text: str) -> str:
    """Return the stem of a file name that every system allows, as near to the text as can be."""
    name = re.sub(_FORBIDDEN, "_", unicodedata.normalize("NFC", " ".join(text.split())))
    name = "".join(letter if letter.isprintable() else "_" for letter in name)
    name = name.encode()[:120].decode(errors="ignore").strip(" .") or "_"
    reserved = re.match(rf"{_DEVICE}|~\$|-", name, re.IGNORECASE)
    return f"_{name}" if reserved else name


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn any OSError in the block into an OutputError that gives the reason and a remedy."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        raise _refusal(path, _reason(error)) from error


def _is_held(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _WINDOWS_HELD_ERRORS


def _reason(error: OSError) -> str:
    longest = max(len(str(name or "")) for name in (error.filename, error.filename2))
    if _WINDOWS and error.errno == errno.ENOENT and longest > _LONGEST_USUAL_PATH:
        return _LONG_PATH  # unless an administrator has lifted the limit, it "does not exist"
    unforeseen = f"{error.strerror or error}. Try again, or choose another folder."
    return _IN_USE if _is_held(error) else _REASONS.get(error.errno or 0, unforeseen)


def _cannot_write(path: str | os.PathLike[str]) -> str:
    return f"Cannot write {os.fspath(path)}"


def _refusal(path: str | os.PathLike[str], reason: str) -> OutputError:
    return OutputError(f"{_cannot_write(path)}: {reason}")


def _writable_target(path: str | os.PathLike[str]) -> Path:
    """Return the real file behind the path, or raise an OutputError if it cannot be replaced."""
    if "\0" in os.fspath(path):
        raise _refusal(path, _BAD_NAME)
    if _WINDOWS and (reason := _name_obstacle(Path(path).name)):
        raise _refusal(path, reason)
    target = Path(os.path.realpath(path))
    if reason := _folder_obstacle(target.parent) or _file_obstacle(target, Path(path)):
        raise _refusal(path, reason)
    return target


def _name_obstacle(name: str) -> str | None:
    """Say why Windows cannot have this name. It would refuse too late, or write to a device."""
    if letter := re.search(rf"{_FORBIDDEN}|[\x01-\x1f]", name):
        return f"Windows does not allow {letter[0]!r} in a name. Leave it out."
    if device := re.match(_DEVICE, name, re.IGNORECASE):
        return f"Windows keeps the name {device[1]} for a device. Choose another."
    is_long = len(name.encode("utf-16-le", "surrogatepass")) // 2 > _LONGEST_NAME
    return _BAD_NAME if is_long else None


def _folder_obstacle(folder: Path) -> str | None:
    if not folder.is_dir():
        return f"there is no folder {folder}. Create it, or choose another."
    # On Windows a folder's read-only mark only means that it has an icon of its own.
    if not _WINDOWS and _is_read_only(folder):
        return _NO_RIGHT
    return None


def _file_obstacle(target: Path, as_named: Path) -> str | None:
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "not an ordinary file"
        return f"it is {kind}. Choose another name."
    if _is_read_only(target):
        return "it is read-only. Allow writing to it, or choose another name."
    if _WINDOWS:
        # Windows itself knows who holds a file, so a lock file left by a crash does not count.
        try:
            patiently(lambda: target.open("r+b")).close()
        except PermissionError:
            return _IN_USE
        return None
    for file in (target, as_named):
        for program, lock in ("Excel", f"~${file.name}"), ("LibreOffice", f".~lock.{file.name}#"):
            if os.path.lexists(file.with_name(lock)):
                return (
                    f"it is open in {program}. Close it there, or choose another name. "
                    f"If nobody has it open, delete the hidden file {file.with_name(lock)}."
                )
    return None


def _is_read_only(path: Path) -> bool:
    """Tell whether the path is read-only, even if an administrator could overrule that."""
    return not path.stat().st_mode & _WRITE_BITS or not os.access(path, os.W_OK)


@contextmanager
def _draft_beside(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """Give a new hidden file in the target's folder, and delete it unless it was moved."""
    # Not tempfile: its files are private, where a new order should follow the user's umask.
    draft = target.with_name(f".lotsmith-{secrets.token_hex(6)}.tmp")
    # It is opened only once, since a virus scanner may take hold of it as soon as it is closed.
    file = draft.open("xb")
    try:
        with file:
            yield draft, file
    finally:
        with suppress(OSError):
            patiently(draft.unlink)


def _inherit_permissions(draft: Path, target: Path) -> None:
    """Give the draft the target's owner and mode, on the disks and as far as that is allowed."""
    try:
        old = target.stat()
    except FileNotFoundError:
        return
    if sys.platform != "win32":
        # Apart, since a colleague may keep the group but cannot give the file away.
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
