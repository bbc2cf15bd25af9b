"""The bundle for Linux or macOS, made by PyInstaller on that system."""

import ast
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

from licences import of_system_libraries, write_licences
from parts import DIST, HERE, ROOT, SITE, VERSION, WORK, compile_kernels, pack, say
from shrinking import shrink

from solver_core.runtime.shipped import levels


def build() -> list[Path]:
    say("Running PyInstaller")
    shutil.copy(HERE / "entry.py", WORK)
    recipe = [str(HERE / "lotsmith.spec"), "--workpath", str(WORK), "--distpath", str(WORK / "out")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(SITE), str(HERE)])}
    command = [sys.executable, "-m", "PyInstaller", "--log-level", "WARN", *recipe]
    subprocess.run(command, check=True, cwd=WORK, env=environment)

    bundle = DIST / "Lotsmith"
    shutil.rmtree(bundle, ignore_errors=True)
    if sys.platform == "darwin":
        app = shutil.copytree(WORK / "out/Lotsmith.app", bundle / "Lotsmith.app", symlinks=True)
        kernels = app / "Contents/Resources/kernels"  # a signature allows only code in Frameworks
        kernels.mkdir()
        (app / "Contents/Frameworks/kernels").symlink_to("../Resources/kernels")
        compile_kernels([app / "Contents/MacOS/lotsmith-cli"], kernels, list(levels()), {})
        # The kernels came after PyInstaller's signature, without which macOS calls it damaged.
        subprocess.run(["codesign", "--force", "--sign", "-", app], check=True)
    else:
        shutil.copytree(WORK / "out/Lotsmith", bundle, symlinks=True)
        shutil.copytree(HERE / "linux", bundle, dirs_exist_ok=True)
        shrink(bundle / "_internal")
        compile_kernels([bundle / "lotsmith"], bundle / "_internal/kernels", list(levels()), {})
    shutil.copy(ROOT / "LICENSE", bundle / "LICENSE.txt")
    _gather_licences(bundle / "licences")
    say("Packing")
    name = f"Lotsmith-{VERSION}-{platform.system()}-{platform.machine()}"
    return [bundle, pack(bundle, f"{name}.tar.xz")]


def _gather_licences(target: Path) -> None:
    """From PyInstaller's lists of what it took."""
    taken = {
        Path(source).resolve()
        for toc in ("COLLECT-00.toc", "PYZ-00.toc")
        for _, source, kind in ast.literal_eval((WORK / "lotsmith" / toc).read_text("utf-8"))[-1]
        if source and kind != "SYMLINK"
    }
    packages = []
    for package in distributions():
        files = {Path(str(file.locate())).resolve() for file in package.files or ()}
        if package.name == "pyinstaller" or taken & files:
            packages.append(package)
            taken -= files
    stdlib = Path(sysconfig.get_path("stdlib"))
    python = [
        stdlib / "LICENSE.txt",
        Path(sys.base_prefix, "LICENSE.txt"),
        Path(f"/usr/share/doc/{stdlib.name}/copyright"),
    ]
    others = {f"Python {platform.python_version()}": [f for f in python if f.exists()][:1]}
    write_licences(target, packages, others | of_system_libraries(taken))
