"""Parquet files, through Arrow."""

from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq

from ..grid import Sheet, as_cell, check_cell_count
from .tab import Tab, check_unpacked, refusing_damage


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    return [Tab("", False, partial(_load, data, file))]


def _load(data: bytes, file: str, most_rows: int | None) -> Sheet:
    with refusing_damage(file, "", pa.ArrowException):
        source = pq.ParquetFile(pa.BufferReader(data))
        groups = map(source.metadata.row_group, range(source.metadata.num_row_groups))
        check_unpacked(sum(group.total_byte_size for group in groups), file)
        return first_rows(source, file, most_rows)


def column_order(source: pq.ParquetFile) -> list[str]:
    """Return the names of the columns with the index first, which pandas stores last."""
    index = (source.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    return sorted(source.schema_arrow.names, key=lambda name: name not in index)


def first_rows(source: pq.ParquetFile, file: str, most_rows: int | None) -> Sheet:
    facts = source.metadata
    truncated = most_rows is not None and facts.num_rows > most_rows
    check_cell_count((most_rows if truncated else facts.num_rows) * facts.num_columns, file)
    table = next(source.iter_batches(most_rows)) if truncated else source.read()
    names = column_order(source)
    columns = [cells_of(table.column(name)) for name in names]
    header = ["" if name.startswith("__index_level") else name.strip() for name in names]
    rows = {n: row for n, row in enumerate([header, *zip(*columns, strict=True)], 1) if any(row)}
    numbers = range(1, len(names) + 1)
    return Sheet(file, "", list(rows.values()), list(rows), numbers, truncated=truncated)


def cells_of(column: pa.Array) -> list[str]:
    if pa.types.is_float32(column.type):  # so that 0.1 does not become 0.10000000149
        column = column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_temporal(column.type) and getattr(column.type, "unit", "") == "ns":
        column = column.cast(_in_microseconds(column.type), safe=False)
    values = column.to_pylist()
    return [as_cell(str(v or "") if isinstance(v, list | dict) else v) for v in values]


def _in_microseconds(kind: pa.DataType) -> pa.DataType:
    """Return a type without nanoseconds. Arrow needs pandas for those, which the bundles lack."""
    if pa.types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz)
    return pa.duration("us") if pa.types.is_duration(kind) else pa.time64("us")
