"""Python's values as the JSON and numbers of a request."""

from __future__ import annotations

import datetime
import json
import os
from typing import Any, Iterable, Mapping, Union

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._errors import InputError

Array = npt.NDArray[np.float64]
File = Union[str, "os.PathLike[str]"]
Scalar = Union[str, float, datetime.date, np.generic]
Value = Union[Scalar, Iterable[Scalar]]
Pairs = Union[Mapping[str, Value], Value]
Table = Union[pd.DataFrame, File, Iterable[Union[pd.DataFrame, File]]]
Members = Union[pd.DataFrame, Mapping[str, npt.ArrayLike]]

_MAX_EXACT_INTEGER = 2**53


class Encoder:
    """Writes one request, and collects the numbers of its tables in ``blocks``."""

    def __init__(self) -> None:
        self.blocks: list[Array] = []

    def json(self, request: Mapping[str, Any]) -> str:
        try:
            return json.dumps(request, default=self._plain)
        except TypeError as error:
            raise InputError(str(error), "bad-input") from None

    def members(self, members: Members) -> dict[str, Any]:
        """Describe the inputs of ``solve_many``. A single value serves all members."""
        try:
            given = [(str(name), np.asarray(values, float)) for name, values in members.items()]
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(f"the members must map names to numbers: {error}", "bad-input")
        shapes = {values.shape for _, values in given} - {()}
        if not given or len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
            found = ", ".join(f"{name} has the shape {values.shape}" for name, values in given)
            raise InputError(
                f"the members need vectors of one length, but {found or 'there are none'}",
                "bad-input",
            )
        rows = shapes.pop()[0] if shapes else 1
        return self._table(
            rows,
            [{"name": name, "type": "number"} for name, _ in given],
            [values if values.ndim else np.full(rows, values) for _, values in given],
        )

    def _plain(self, value: Any) -> Any:
        if isinstance(value, pd.DataFrame):
            return self._frame(value)
        if isinstance(value, pd.Series) and value.index.inferred_type == "string":
            return value.to_dict()
        if value is pd.NaT or value is pd.NA:
            return None
        if isinstance(value, (datetime.date, np.datetime64)):
            return _text(value)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, (np.integer, np.floating, np.bool_)) and value.dtype.kind != "m":
            return float(value) if isinstance(value, np.floating) else value.item()
        if isinstance(value, Mapping):
            return dict(value)
        if isinstance(value, np.ndarray):
            return list(np.atleast_1d(value))
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return list(value)
        raise TypeError(f"no keyword takes a {type(value).__name__}, such as {value!r}")

    def _frame(self, frame: pd.DataFrame) -> dict[str, Any]:
        if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
            frame = frame.rename_axis("date")
        frame = frame.reset_index([n for n in frame.index.names if n and n not in frame.columns])
        columns = []
        blocks = []
        for name, series in frame.items():
            column, block = _column(series.infer_objects())
            columns.append({"name": _text(name), **column})
            blocks.append(block)
        return self._table(len(frame), columns, blocks)

    def _table(
        self, rows: int, columns: list[dict[str, Any]], blocks: list[Array]
    ) -> dict[str, Any]:
        offset = sum(len(block) for block in self.blocks)
        self.blocks += blocks
        return {"$table": {"rows": rows, "offset": offset, "columns": columns}}


def _text(value: object) -> str:
    """Dates count by the clock of their own time zone."""
    if isinstance(value, (datetime.date, np.datetime64)):
        return str(pd.Timestamp(value).tz_localize(None).isoformat()).removesuffix("T00:00:00")
    return str(value)


def _column(series: pd.Series) -> tuple[dict[str, Any], Array]:
    kind = series.dtype.kind
    if kind in "bf" or (kind in "iu" and not (series.abs() > _MAX_EXACT_INTEGER).any()):
        return {"type": "number"}, series.to_numpy(float, na_value=np.nan)
    codes, levels = pd.factorize(series)
    texts = [_text(level) for level in levels]
    return {"type": "text", "levels": texts}, np.where(codes < 0, np.nan, codes)
