"""HiGHS once on a whole chain: minutes, and several gigabytes."""

from tests.benchmarks.sections.highs import compare

OPT_IN = True


def measure(report):
    compare(report, [8 if report.quick else 1119], time_limit=3600)
