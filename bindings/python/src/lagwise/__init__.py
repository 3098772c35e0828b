"""Delay differential equations, solved once or a million times.

>>> import lagwise
>>> model = lagwise.Model("seiqrd")
>>> model.solve(at=[30, 60], set={"beta": 0.9}).shape
(2, 7)

The work is done by one Java process, which starts at the first call and ends with Python.
"""

from ._engine import shutdown
from ._errors import ComputationError, EngineError, InputError, LagwiseError, LagwiseWarning
from ._model import Model, run
from ._results import Figure, Result

__version__ = "0.3.0"

__all__ = [
    "ComputationError",
    "EngineError",
    "Figure",
    "InputError",
    "LagwiseError",
    "LagwiseWarning",
    "Model",
    "Result",
    "run",
    "shutdown",
]
