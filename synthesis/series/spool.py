"""Rows that wait in a temporary file, so that a long track is checked whole and yet takes little memory."""

from __future__ import annotations

import io
import tempfile
import threading
import weakref
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from tideformats.errors import TideError


class Spool:
    """An array that grows at its end, and is read in slices."""

    def __init__(self, first: NDArray[Any]) -> None:
        self._dtype, self._shape = first.dtype, first.shape[1:]
        self._size = first[:1].nbytes  # of a row
        self._count, self._lock = 0, threading.Lock()
        try:
            self._file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        except OSError:  # No folder can be written.
            self._file = io.BytesIO()
        weakref.finalize(self, self._file.close)
        self.append(first)

    def append(self, rows: NDArray[Any]) -> None:
        try:
            self._file.write(rows.tobytes())
            self._file.flush()
        except OSError as error:
            cause = f"a long track waits in {tempfile.gettempdir()}, which cannot be written: {error.strerror}"
            raise TideError(f"{cause}\n  Make room there, or name another folder in TMPDIR.") from None
        self._count += len(rows)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        start, stop, _ = rows.indices(self._count)
        with self._lock:
            self._file.seek(start * self._size)
            raw = self._file.read(max(stop - start, 0) * self._size)
        return np.frombuffer(raw, self._dtype).reshape(-1, *self._shape).copy()
