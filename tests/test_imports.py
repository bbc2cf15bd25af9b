from graphlib import TopologicalSorter

import pytest

grimp = pytest.importorskip(
    "grimp", reason="it needs bcryptprimitives.dll, which Wine 8 lacks", exc_type=ImportError
)


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and under TYPE_CHECKING count too. The error names the circle."""
    graph = grimp.build_graph("lotsmith", "solver_core", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("solver_core.search") < order.index("lotsmith.planning.planner")
