import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.reduction import ForkingPickler

import psutil

from lotsmith.season.executors import Workers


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


def _sent(value):
    return ForkingPickler.loads(ForkingPickler.dumps(value))


class _Thread(ThreadPoolExecutor):
    def submit(self, function, *arguments):
        function, arguments = _sent((function, arguments))
        return super().submit(lambda: _sent(function(*arguments)))


@contextmanager
def crew_of_one_thread(_):
    """Jobs and answers are copied in the way that they would be on their way to a process."""
    with _Thread(1) as thread:
        yield Workers(thread, lambda: 1, lambda: True)
