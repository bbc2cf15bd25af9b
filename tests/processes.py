import time
from contextlib import suppress

import psutil


def wait_for(condition, seconds=100):
    """Gives what the condition gives, once that is true."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(condition.__name__)
        time.sleep(0.02)
    return value


def descendants(word):
    """The processes under this one that have the word in their command line, parents first."""
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError):  # it is only starting, or has just ended
            if any(word in part for part in process.cmdline()):
                found.append(process)
    return found
