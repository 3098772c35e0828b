"""The package's errors and warnings."""

from __future__ import annotations

from typing import Any


class _Diagnostic(Exception):
    def __init__(self, text: str, code: str = "", values: dict[str, Any] | None = None) -> None:
        super().__init__(text)
        self.code = code
        self.values = values or {}


class LagwiseWarning(_Diagnostic, UserWarning):
    """A reason to doubt a result.

    ``code`` is stable, and is explained in the manual's page of warnings. ``values`` holds the
    numbers and names in the text.
    """


class LagwiseError(_Diagnostic):
    """Any error of Lagwise. It has a ``code`` and ``values``, as a warning has."""


class InputError(LagwiseError, ValueError):
    """Bad input. For a fault in a model, ``values`` has its ``file``, ``line`` and ``column``."""


class ComputationError(LagwiseError, RuntimeError):
    """A solve or a check failed. ``result`` holds what was computed until then."""

    result: Any = None


class EngineError(LagwiseError, RuntimeError):
    """The Java process could not start, or died. The next call starts another."""
