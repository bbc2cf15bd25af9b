"""The process that HiGHS runs in. It reads one program, and lives while its input is open."""

import math
import os
import threading
from collections import defaultdict
from typing import IO, Any

import highspy
import numpy as np

from .program import Block
from .wire import receive, send

_LARGEST_OBJECTIVE = 1e7
"""The tolerances of HiGHS are absolute, and it takes 1e20 for infinity: more is scaled down."""
_VERDICTS = {
    highspy.HighsModelStatus.kOptimal: "solved",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}


def main() -> None:
    # By number, since a bundle without a console has no sys.stdin.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not pass for a message
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    _must(highs.setOptionValue("output_flag", False), "to be silent")
    unit = _load(highs, source)
    _run(highs, unit, sink)
    os._exit(0)  # freeing a large model piece by piece takes seconds


def _load(highs: highspy.Highs, source: IO[bytes]) -> float:
    """Hand the program to HiGHS. Returns what one unit of its objective stands for."""
    blocks: dict[str, list[Block]] = defaultdict(list)
    while (message := receive(source)).kind != "run":
        blocks[message.kind].append(message.arrays)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    for name, value in message.facts.items():
        _must(highs.setOptionValue(name, value), f"the option {name}")

    def joined(kind: str) -> Block:
        return [np.concatenate(parts) for parts in zip(*blocks.pop(kind), strict=True)]

    cost, lower, upper, integer = joined("variables")
    row_lower, row_upper, lengths, columns, values = joined("constraints")
    start = message.arrays[0] if message.arrays else None
    magnitude = np.abs(cost).max() if start is None else np.abs(cost * start).sum()
    unit = 2.0 ** math.ceil(math.log2(max(magnitude / _LARGEST_OBJECTIVE, 1)))
    status = highs.passModel(
        len(cost),
        len(lengths),
        len(values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost / unit,
        lower,
        upper,
        row_lower,
        row_upper,
        (np.cumsum(lengths) - lengths).astype(np.int32),
        columns,
        values,
        integer.astype(np.int32),
    )
    _must(status, "the model")
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start
        _must(highs.setSolution(solution), "the start")
    return unit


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
    """However the parent ends, the system closes its end of the pipe."""
    try:
        os.read(0, 1)
    finally:
        os._exit(1)


def _must(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")


if __name__ == "__main__":
    main()
