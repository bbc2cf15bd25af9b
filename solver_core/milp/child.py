"""The process that HiGHS runs in. It reads one program, and lives while its input is open."""

import math
import os
import threading
from collections import defaultdict
from typing import IO, Any

import highspy
import numpy as np

from .highs import loaded
from .program import Block
from .wire import receive, send

_VERDICTS = {
    highspy.HighsModelStatus.kOptimal: "solved",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}


def main() -> None:
    # By number, since a bundle without a console has no sys.stdin.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not pass for a message
    _run(*_load(source), sink)
    os._exit(0)  # freeing a large model piece by piece takes seconds


def _load(source: IO[bytes]) -> tuple[highspy.Highs, float]:
    blocks: dict[str, list[Block]] = defaultdict(list)
    while (message := receive(source)).kind != "run":
        blocks[message.kind].append(message.arrays)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    start = message.arrays[0] if message.arrays else None
    return loaded(blocks.pop("variables"), blocks.pop("constraints"), start, message.facts)


def _run(highs: highspy.Highs, unit: float, sink: IO[bytes]) -> None:
    sent, sending = -math.inf, threading.Lock()

    def bounded(event: Any) -> None:
        nonlocal sent
        with sending:
            if sent < event.data_out.mip_dual_bound < math.inf:
                sent = event.data_out.mip_dual_bound
                send(sink, "running", bound=sent * unit)

    def improved(event: Any) -> None:
        with sending:
            send(sink, "running", np.array(event.data_out.mip_solution), bound=sent * unit)

    highs.cbMipInterrupt.subscribe(bounded)
    highs.cbMipImprovingSolution.subscribe(improved)
    highs.run()
    status = highs.getModelStatus()
    if status not in _VERDICTS:
        raise RuntimeError(highs.modelStatusToString(status))
    info = highs.getInfo()
    found = [np.array(highs.getSolution().col_value)] if _VERDICTS[status] == "solved" else []
    send(sink, _VERDICTS[status], *found, bound=info.mip_dual_bound * unit)


def _leave_with_parent() -> None:
    """End this process with its parent.

    However the parent ends, the system closes its end of the pipe.
    """
    try:
        os.read(0, 1)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
