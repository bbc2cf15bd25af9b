"""What the libraries bring along and Lotsmith never loads. No bundle has it."""

from collections.abc import Mapping, Set
from fnmatch import fnmatchcase
from pathlib import PurePath

QT_MODULES = ("Core", "Gui", "OpenGL", "OpenGLWidgets", "Svg", "Widgets")
"""Those that are kept. pyqtgraph imports the two for OpenGL, though it draws without."""
_QT_PLUGINS = (
    *("qwindows", "qcocoa", "qxcb", "qwayland", "qwayland-generic", "xdg-shell", "bradient"),
    *("qoffscreen", "qsvg", "qsvgicon", "qxdgdesktopportal"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
)
PACKAGES = {
    "pandas": "pandas",  # only programs hand Lotsmith a DataFrame, and a bundle runs none
    "pillow": "PIL",  # no PDF has a picture
    "markdown-it-py": "markdown_it",  # no text in the terminal has markup
    "mdurl": "mdurl",
    "pygments": "pygments",
}
"""Those that go whole although another requires them, each with its module."""
MODULES = (
    *PACKAGES.values(),
    *("dask", "distributed", "fsspec", "IPython", "jinja2", "matplotlib", "pytest", "scipy"),
    *("setuptools", "pydoc_data", "tkinter", "yaml", "readline", "sqlite3", "_sqlite3"),
    "_wmi",  # `platform` does without, and it can hang
    *("numba.cuda", "numba.pycc", "numpy.distutils", "numpy.f2py", "numpy.testing", "_pydecimal"),
    *("numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *("pyarrow._acero", "pyarrow._dataset", "pyarrow._dataset_orc", "pyarrow._dataset_parquet"),
    *("pyarrow._dataset_parquet_encryption", "pyarrow._parquet_encryption", "pyarrow._orc"),
    *("pyarrow._feather", "pyarrow._json"),
    *("pyarrow._flight", "pyarrow._substrait", "pyarrow._pyarrow_cpp_tests"),
    *("pyarrow._azurefs", "pyarrow._gcsfs", "pyarrow._hdfs", "pyarrow._s3fs"),
    *("pyqtgraph.colors.maps", "pyqtgraph.icons.peegee"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "uharfbuzz._harfbuzz_test"),
)
_OF_ANY_DESKTOP = (
    *("dbus-1", "fontconfig", "freetype", "gcc_s", "glib-2", "gthread-2", "stdc++", "X11"),
    "X11-xcb",
)
"""Linux has these, and its graphics drivers would fail on older copies."""
_FOLDERS = ("tests", "src", "include", "includes", "__pycache__")
_ENDINGS = (".a", ".c", ".cc", ".cpp", ".h", ".lib", ".pxd", ".pxi", ".pyi", ".pyx", ".typed")


def is_unused(file: PurePath) -> bool:
    """`file` is named from the folder of libraries. A shared library goes with its last user."""
    *folders, name = file.parts
    if folders and folders[0].endswith(".dist-info"):
        return False
    module = ".".join([*folders, name.partition(".")[0]])
    return (
        any(f"{module}.".startswith(f"{unused}.") for unused in MODULES)
        or any(folder in _FOLDERS for folder in folders)
        or module in (f"lib{library}" for library in _OF_ANY_DESKTOP)
        or file.suffix in _ENDINGS
        or (folders[:1] == ["PySide6"] and not _is_needed_of_qt(folders[1:], name))
    )


def _is_needed_of_qt(folders: list[str], name: str) -> bool:
    stem = name.partition(".")[0]
    if "plugins" in folders:
        return stem.removeprefix("lib") in _QT_PLUGINS
    if is_shared_library(name) or any(folder.endswith(".framework") for folder in folders):
        return True
    if stem.startswith("Qt") and not folders:
        return stem.removeprefix("Qt") in QT_MODULES
    return folders in ([], ["support"]) and name.endswith(".py")


def is_shared_library(name: str) -> bool:
    """As against an extension module, which Python imports."""
    return any(fnmatchcase(name.lower(), kind) for kind in ("*.dll", "*.dylib", "lib[!.]*.so*"))


def unlinked(links: Mapping[PurePath, Set[str]]) -> set[PurePath]:
    """The shared libraries that nothing loads. `links` has the names that each binary links to."""
    left = {file for file in links if is_shared_library(file.name) and not _is_loaded_by_name(file)}
    while True:
        wanted = {name.lower() for file in links.keys() - left for name in links[file]}
        if not (needed := {file for file in left if file.name.lower() in wanted}):
            return left
        left -= needed


def _is_loaded_by_name(file: PurePath) -> bool:
    return "plugins" in file.parts or "llvmlite" in file.name or "python3" in file.name
