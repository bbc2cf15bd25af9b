"""Splitting delimited text into coded columns, in one compiled pass.

Arrow takes three times as long as pandas to give the same, and loses count of the lines.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.compiling import kernel

from ....demand.counting import Codes

_ROW, _ENTRIES, _POOL, _TOO_WIDE, _UNCLOSED = range(5)


class Scanner:
    """Takes a file's bytes in blocks of any length."""

    def __init__(
        self, separator: str, width: int, places: Sequence[int], dates: int, room: int
    ) -> None:
        """Of `width` fields, keep those at `places`. The one at `dates` loses its time of day.

        Up to `room` rows are taken without moving them.
        """
        self._separator, self._dates = ord(separator), dates
        self._column_of = np.full(width, -1, np.int64)
        self._column_of[list(places)] = range(len(places))
        self._table = np.zeros(1 << 14, np.int32)
        self._entries = np.zeros((1 << 12, 5), np.int64)
        self._pool = np.zeros(1 << 16, np.uint8)
        self._counts = np.ones(len(places), np.int64)  # code 0 is the empty cell
        self._state = np.array([0, 1, 0, -1, -1], np.int64)
        self._codes = np.zeros((len(places), room + 1), np.int32)
        self._rest = b""

    @property
    def rows(self) -> int:
        return int(self._state[_ROW])

    too_wide: int | None = None
    """The first row with something in a cell beyond the width."""
    unclosed: int | None = None
    """The first row with a quotation mark that swallows other rows."""

    def feed(self, block: bytes) -> None:
        """An empty block is the end."""
        text = bytearray(self._rest)
        text += block or b"\n" * bool(self._rest)
        data, state, at = np.frombuffer(text, np.uint8), self._state, 0
        while self.too_wide is None and self.unclosed is None:
            at = scan(
                data, at, not block, self._separator, self._column_of, self._dates,
                self._table, self._entries, self._pool, self._counts, state, self._codes,
            )  # fmt: skip
            if state[_TOO_WIDE] >= 0:
                self.too_wide = self.rows
            elif state[_UNCLOSED] >= 0:
                self.unclosed = self.rows
            elif self.rows == self._codes.shape[1]:
                wider = np.zeros((len(self._codes), 2 * self.rows), np.int32)
                wider[:, : self.rows], self._codes = self._codes, wider
            elif not self._grow(len(data)):
                break
        self._rest = data[at:].tobytes()

    def _grow(self, pending: int) -> bool:
        if self._state[_POOL] + pending > len(self._pool):
            self._pool = np.append(self._pool, np.zeros(len(self._pool) + 2 * pending, np.uint8))
            return True
        if self._state[_ENTRIES] + len(self._counts) > len(self._entries):
            self._entries = np.vstack([self._entries, np.zeros_like(self._entries)])
            self._table = np.zeros(4 * len(self._entries), np.int32)
            _rehash(self._entries[: self._state[_ENTRIES]], self._table)
            return True
        return False

    def column(self, index: int) -> tuple[list[bytes], Codes]:
        """Its different cells, without the quotes around them, and which one each row has."""
        entries, pool = self._entries[1 : self._state[_ENTRIES]], self._pool.data
        spans = entries[entries[:, 1] == index, 2:4].tolist()
        codes = self._codes[index, : self.rows]
        return [b"", *(bytes(pool[start : start + length]) for start, length in spans)], codes


@kernel("void(i8[:, ::1], i4[::1])")
def _rehash(entries: NDArray[Any], table: Codes) -> None:
    mask = len(table) - 1
    for entry in range(1, len(entries)):
        slot = ((entries[entry, 0] + entries[entry, 1]) * 0x1E3779B97F4A7C15 >> 32) & mask
        while table[slot]:
            slot = (slot + 1) & mask
        table[slot] = entry


@kernel(
    "i8(u1[::1], i8, b1, i8, i8[::1], i8, i4[::1], i8[:, ::1], u1[::1], i8[::1], i8[::1],"
    " i4[:, ::1])"
)
def scan(
    data: NDArray[np.uint8],
    at: int,
    is_end: bool,
    separator: int,
    column_of: Codes,
    dates: int,
    table: Codes,
    entries: NDArray[Any],
    pool: NDArray[np.uint8],
    counts: Codes,
    state: Codes,
    codes: Codes,
) -> int:
    """Code whole rows from `at` into codes [column, row] while there is room. Returns where next.

    An entry is a cell's hash, column, start in `pool`, length and code. `table` finds it by hash.
    """
    end, mask, width = len(data), len(table) - 1, len(column_of)
    while end > at and data[end - 1] != 10 and (data[end - 1] != 13 or end == len(data)):
        end -= 1  # so that every field ends before the data does
    if state[_POOL] + len(data) > len(pool):
        return at
    row = state[_ROW]
    while at < end and row < codes.shape[1] and state[_ENTRIES] + len(counts) <= len(entries):
        i, field = at, 0
        while True:
            while data[i] == 32 and (separator != 32 or i > at):
                i += 1
            first, last = i, -1
            if data[i] == 34:
                i, breaks, separators = i + 1, 0, 0
                while i < end and (data[i] != 34 or data[i + 1] == 34):
                    breaks += data[i] == 10 or data[i] == 13
                    separators += data[i] == separator
                    i += 2 if data[i] == 34 else 1
                swallows = breaks > 0 and separators >= max(width - 1, 2)
                if swallows or i >= end:
                    state[_ROW], state[_UNCLOSED] = row, 0 if swallows or is_end else -1
                    return at
                first, last = first + 1, i
            while data[i] != separator and data[i] != 10 and data[i] != 13:
                i += 1
            last = i if last < 0 else last
            if field >= width and last > first:
                state[_ROW], state[_TOO_WIDE] = row, 0
                return at
            column = column_of[field] if field < width else -1
            if column >= 0 and last > first:
                digest = 0
                for j in range(first, last):
                    if field == dates and data[j] == 58 and j - first > 7:
                        last = j - 3 if data[j - 2] >= 48 and data[j - 2] <= 57 else j - 2
                        digest = 0
                        for k in range(first, last):
                            digest = digest * 257 + data[k]
                        break
                    digest = digest * 257 + data[j]
                slot, length = ((digest + column) * 0x1E3779B97F4A7C15 >> 32) & mask, last - first
                while True:
                    entry = table[slot]
                    if entry == 0:
                        entry = table[slot] = state[_ENTRIES]
                        entries[entry, 0], entries[entry, 1] = digest, column
                        entries[entry, 2], entries[entry, 3] = state[_POOL], length
                        entries[entry, 4] = counts[column]
                        for j in range(length):
                            pool[state[_POOL] + j] = data[first + j]
                        state[_ENTRIES] += 1
                        state[_POOL] += length
                        counts[column] += 1
                        break
                    same = entries[entry, 0] == digest and entries[entry, 1] == column
                    if same and entries[entry, 3] == length:
                        # With equal hashes and starts, the last seven bytes cannot differ.
                        differs, start = 0, entries[entry, 2]
                        for j in range(length - 7):
                            differs |= pool[start + j] ^ data[first + j]
                        if differs == 0:
                            break
                    slot = (slot + 1) & mask
                codes[column, row] = entries[entry, 4]
            i, field = i + 1, field + 1
            if data[i - 1] != separator:
                break
        at = i + 1 if data[i - 1] == 13 and i < len(data) and data[i] == 10 else i
        row += 1
    state[_ROW] = row
    return at
