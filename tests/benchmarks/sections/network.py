"""`lotsmith network` on generated chains, beside HiGHS on the whole program alone."""

import time

from lotsmith.network.example import generate
from lotsmith.network.serving import serve
from solver_core.milp import process
from solver_core.network import programs
from solver_core.runtime.watch import Interrupted, Watch

GAP, SECONDS = 0.5, 60


def whole_program(network):
    model, began = programs.single_sourcing(network, network.reaches), time.perf_counter()
    try:
        options = {"mip_rel_gap": GAP / 100}
        process.run(model.program, None, options, Watch(None, SECONDS), lambda _: None)
    except Interrupted:
        return f"over {SECONDS} s"
    return f"{time.perf_counter() - began:.1f} s"


def measure(report):
    rows = []
    for room in (1.5,) if report.quick else (1.2, 1.5, 3.0):
        shape = (30, 3, 2) if report.quick else (1000, 10, 5)
        chain = generate(*shape, suppliers=8, room=room, seed=1)
        service = serve(chain, gap=GAP, time_limit=SECONDS)
        gap = "no design" if service.gap is None else f"{service.gap:.2f} %"
        opened = len(set(service.branches().values()))
        rows.append(
            [f"{room:g}", opened, gap, f"{service.seconds:.1f} s", whole_program(chain.network)]
        )
    report.table(["Room ÷ demand", "Open", "Gap", "Lotsmith", "The whole program alone"], rows)
