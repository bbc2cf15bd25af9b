from contextlib import suppress

import psutil


def descendants(word):
    """The processes under this one that have the word in their command line, parents first."""
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError):  # it is only starting, or has just ended
            if any(word in part for part in process.cmdline()):
                found.append(process)
    return found
