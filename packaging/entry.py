"""Where the bundle starts."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    from platformdirs import user_cache_path

    # The bundle's own folder may be read-only, or signed.
    cache = user_cache_path("Lotsmith", appauthor=False) / "kernels"
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache))
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # there is no console
            setattr(sys, stream, open(os.devnull, "w"))  # noqa: PTH123, SIM115
    multiprocessing.freeze_support()

    from lotsmith.cli.main import main

    main()
