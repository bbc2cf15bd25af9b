"""Reading either of the lists that an article keeps among its details."""

from pathlib import Path
from typing import Any

from .codes import read_codes
from .warehouses import read_warehouses


def read_list(name: str, path: Path, article: str) -> Any:
    """Read the list called "codes", for this article, or "warehouses". Raises InputError."""
    return read_codes(path, article) if name == "codes" else read_warehouses(path)
