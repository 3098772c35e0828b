"""Replies as tables, arrays, warnings and errors."""

from __future__ import annotations

import base64
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._engine import Reply
from ._errors import ComputationError, InputError, LagwiseWarning
from ._values import Array, File

_BAD_INPUT = 2
_INTERRUPTED = 130


class Figure:
    """A plot, which a notebook shows. ``png`` holds its bytes."""

    def __init__(self, png: bytes) -> None:
        self.png = png

    def save(self, path: File) -> None:
        """Write the plot as a PNG file."""
        Path(path).write_bytes(self.png)

    def _repr_png_(self) -> bytes:
        return self.png


class Result(pd.DataFrame):  # type: ignore[misc]
    """A command's table, with what else was asked for by passing True for a file.

    ``figure`` is the plot, and ``tables`` has the other tables by keyword, such as ``samples``.
    """

    # They are not in attrs, which pandas copies and compares.
    _metadata = ["figure", "tables"]
    figure: Figure | None
    tables: dict[str, pd.DataFrame]


def check(reply: Reply, result: Any = None) -> None:
    """Raise the error of a command that failed."""
    status = reply["status"]
    if status == _INTERRUPTED:
        raise KeyboardInterrupt
    if status:
        errors = [one for one in reply["report"]["diagnostics"] if one["severity"] == "error"]
        cause = errors[-1] if errors else {"text": "a check failed", "code": "failed", "values": {}}
        if status == _BAD_INPUT:
            raise InputError(cause["text"], cause["code"], cause["values"])
        error = ComputationError(cause["text"], cause["code"], cause["values"])
        error.result = result
        raise error


def unpack(reply: Reply, numbers: Array, stacklevel: int) -> Any:
    """Issue a reply's warnings, and return its result."""
    for one in reply["report"]["diagnostics"]:
        if one["severity"] == "warning":
            warning = LagwiseWarning(one["text"], one["code"], one["values"])
            warnings.warn(warning, stacklevel=stacklevel + 1)
    result = numbers.reshape(reply["shape"]) if "shape" in reply else reply.get("text")
    if result is None and "tables" in reply:
        result = _tables(reply, numbers)
    check(reply, result)
    return result


def _tables(reply: Reply, numbers: Array) -> pd.DataFrame:
    tables = {}
    for table in reply["tables"]:
        columns, rows = table["columns"], table["rows"]
        blocks, numbers = np.split(numbers, [len(columns) * rows])
        values = map(_values, columns, blocks.reshape(len(columns), rows))
        # By position, since two columns may have one name.
        frame = pd.DataFrame(dict(enumerate(values)))
        frame.columns = [column["name"] for column in columns]
        tables[table["name"]] = frame
    result = tables.pop("")
    if tables or "png" in reply:
        result = Result(result)
        result.tables = tables
        result.figure = Figure(base64.b64decode(reply["png"])) if "png" in reply else None
        if result.figure is not None and "IPython.display" in sys.modules:
            _display(result.figure)
    result.attrs.update(reply["report"])
    return result


def _values(column: dict[str, Any], block: Array) -> Any:
    if column["type"] == "integer":
        return block.astype(np.int64)
    if column["type"] == "date":
        return pd.to_datetime(np.round(block * 1000), unit="ms").round("ms")
    if column["type"] == "text":
        levels = np.array([*column["levels"], None], object)
        return levels[np.nan_to_num(block, nan=-1).astype(np.intp)]
    return block


def _display(figure: Figure) -> None:
    ipython = sys.modules["IPython"]
    if ipython.get_ipython() is not None:
        ipython.display.display(figure)
