"""What a Linux bundle's shared libraries hold and never load: their symbols, and most of ICU."""

import re
import struct
import subprocess
from itertools import accumulate, pairwise
from pathlib import Path

from parts import WORK

_NEEDED_OF_ICU = re.compile(rb"\w+/(coll/.*|cnvalias\.icu|(icustd|icuver|root|pool)\.res)")
"""Qt has its own formats for numbers and dates. It asks ICU only to sort and to change case."""
_ALIGNMENT = 16


def linked_to(binary: str) -> set[str]:
    """Directly, whereas PyInstaller also lists what those link to."""
    headers = subprocess.check_output(["objdump", "-p", binary], text=True)
    return set(re.findall(r"^ +NEEDED +(\S+)", headers, re.MULTILINE))


def shrink(folder: Path) -> None:
    libraries = [file for file in folder.rglob("*.so*") if not file.is_symlink()]
    for file in libraries:
        if file.name.startswith("libicudata."):
            _thin_icu(file)
        elif not file.parent.name.endswith(".libs"):  # strip can spoil what auditwheel has patched
            subprocess.run(["strip", "--strip-unneeded", file], check=True)


def _thin_icu(library: Path) -> None:
    """The library is one symbol, a package of ICU's files. It is linked again from fewer."""
    package = WORK / "icu.dat"
    subprocess.run(["objcopy", "-O", "binary", "-j", ".rodata", library, package], check=True)
    package.write_bytes(thinned(package.read_bytes()))
    symbol = f"icudt{library.name.split('.')[2]}_dat"
    lines = [".section .rodata", f".balign {_ALIGNMENT}", f".globl {symbol}", f"{symbol}:"]
    source = "\n".join([*lines, f'.incbin "{package.name}"', ""])
    subprocess.run(["as", "-o", "icu.o"], input=source, text=True, check=True, cwd=WORK)
    options = ["-shared", "-z", "noexecstack", "-soname", library.name, "-o", str(library)]
    subprocess.run(["ld", *options, "icu.o"], check=True, cwd=WORK)


def thinned(package: bytes) -> bytes:
    """After its header, a package has a count and, for each file, where its name and data begin."""
    size, magic = struct.unpack_from("<H2s", package)
    if magic != b"\xda\x27":
        raise ValueError("This is no package of ICU's data.")
    header, body = package[:size], package[size:]
    (count,) = struct.unpack_from("<I", body)
    places = [*struct.iter_unpack("<II", body[4 : 4 + 8 * count]), (0, len(body))]
    files = {
        body[name : body.index(0, name) + 1]: body[start:end]
        for (name, start), (_, end) in pairwise(places)
    }
    kept = {name: data for name, data in files.items() if _NEEDED_OF_ICU.fullmatch(name[:-1])}
    *names, end = accumulate(map(len, kept), initial=4 + 8 * len(kept))
    padding = -end % _ALIGNMENT
    *starts, _ = accumulate(map(len, kept.values()), initial=end + padding)
    table = (struct.pack("<II", *place) for place in zip(names, starts, strict=True))
    parts = [header, struct.pack("<I", len(kept)), *table, *kept, bytes(padding), *kept.values()]
    return b"".join(parts)
