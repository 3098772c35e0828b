"""Models, and commands that need none."""

from __future__ import annotations

import os
from typing import Any, Mapping, Sequence

import pandas as pd

from ._commands import Commands
from ._engine import Reply, exchange
from ._results import check, unpack
from ._values import Array, Encoder, File


class Model(Commands):
    """A model, with a method for each command and a keyword for each flag.

    A model keeps its files as they were when it was made, so it can be pickled and sent to another
    machine. After editing a file, make the model again.

    Parameters
    ----------
    name
        A built-in model's name, or the path of a file.
    tables
        DataFrames to use in place of the files that the model reads, by their names in it.
    **defaults
        Keywords for every call: ``set``, ``origin``, and those that say how to read files.

    Attributes
    ----------
    parameters, states, outputs : list of str
        The model's names.
    text : str
        The model, in the model language.

    Examples
    --------
    >>> Model("hutchinson").solve(at=[5, 10]).columns.tolist()
    ['t', 'y']
    """

    def __init__(
        self, name: File, *, tables: Mapping[str, pd.DataFrame] | None = None, **defaults: Any
    ) -> None:
        self._open(os.fspath(name), {}, tables, defaults)

    @classmethod
    def from_text(
        cls,
        text: str,
        name: str = "model.dde",
        *,
        tables: Mapping[str, pd.DataFrame] | None = None,
        **defaults: Any,
    ) -> Model:
        """Make a model as if the text were in a file of this name in the working folder.

        >>> Model.from_text("y' = -y(t - 1); init y = 1").states
        ['y']
        """
        model = cls.__new__(cls)
        model._open(name, {name: text}, tables, defaults)
        return model

    def _open(
        self,
        name: str,
        files: dict[str, Any],
        tables: Mapping[str, pd.DataFrame] | None,
        defaults: dict[str, Any],
    ) -> None:
        for file, table in (tables or {}).items():
            files[os.path.join(os.path.dirname(name), file)] = table
        reply, _ = _request(Encoder(), "open", [name], {**defaults, "files": files}, False)
        # Warnings wait for a command, which knows if they matter.
        check(reply)
        self.name = name
        self.parameters: list[str] = reply["report"]["parameters"]
        self.states: list[str] = reply["report"]["states"]
        self.outputs: list[str] = reply["report"]["outputs"]
        self.text: str = reply["report"]["text"]
        self._identity = {"key": reply["key"], "defaults": reply["defaults"]}
        self._source = reply["source"]

    def _call(self, command: str, arguments: dict[str, Any]) -> Any:
        options = {key: value for key, value in arguments.items() if value is not None}
        del options["self"]
        options.update(options.pop("other"))
        progress = options.pop("progress", None)
        encoder = Encoder()
        if command == "solve_many":
            options["members"] = encoder.members(arguments["members"])
        reply, numbers = _request(encoder, command, [], options, progress, self)
        return unpack(reply, numbers, stacklevel=3)

    def __repr__(self) -> str:
        return f"<lagwise.Model {self.name!r}>"


def run(command: str, *arguments: File, progress: bool | None = None, **options: Any) -> Any:
    """Run any command, such as one that needs no model, and return its table or text.

    >>> "seiqrd" in run("models").model.tolist()
    True
    """
    reply, numbers = _request(Encoder(), command, arguments, options, progress)
    return unpack(reply, numbers, stacklevel=2)


def _request(
    encoder: Encoder,
    command: str,
    arguments: Sequence[File],
    options: dict[str, Any],
    progress: bool | None,
    model: Model | None = None,
) -> tuple[Reply, Array]:
    request = {
        "command": command,
        "arguments": [str(argument) for argument in arguments],
        "folder": os.getcwd(),
        "options": options,
        **(model._identity if model else {}),
    }
    text = encoder.json(request)
    reply, numbers = exchange(text, encoder.blocks, progress)
    if model and "needs_source" in reply:
        # Not encoded again, since an iterator among the options would now be empty.
        text = text[:-1] + "," + encoder.json({"source": model._source})[1:]
        reply, numbers = exchange(text, encoder.blocks, progress)
    return reply, numbers
