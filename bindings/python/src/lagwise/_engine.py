"""The Java process, and the frames that go to and from it. See bindings/README.md."""

from __future__ import annotations

import atexit
import io
import json
import os
import signal
import struct
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import FrameType
from typing import Any, Sequence, cast

import numpy as np

from ._errors import EngineError
from ._values import Array

Reply = dict[str, Any]

_SIZES = struct.Struct("<ii")
_CANCEL = _SIZES.pack(0, 0)


class _Engine:
    def __init__(self) -> None:
        launchers = Path(__file__).parent / "engine" / "bin"
        command = ["/bin/sh", str(launchers / "lagwise"), "serve"]
        flags = 0
        if sys.platform == "win32":
            command = [str(launchers / "lagwise.cmd"), "serve"]
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        self._log = tempfile.TemporaryFile()
        # In a session of its own it does not get the terminal's Ctrl-C. Its pipes have no
        # buffers, which a fork could flush a second time.
        self.process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
            creationflags=flags,
        )
        self._requests = cast(io.RawIOBase, self.process.stdin)
        self._replies = cast(io.RawIOBase, self.process.stdout)

    def send(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._requests.write(rest):]

    def receive(self) -> tuple[Reply, Array]:
        length, count = _SIZES.unpack(self._fill(bytearray(_SIZES.size)))
        reply = json.loads(self._fill(bytearray(length)))
        numbers = np.empty(count, "<f8")
        self._fill(numbers.view(np.uint8))
        return reply, numbers

    def _fill(self, buffer: Any) -> Any:
        rest = memoryview(buffer)
        while rest:
            count = self._replies.readinto(rest)
            if not count:
                raise EOFError
            rest = rest[count:]
        return buffer

    def stop(self) -> str:
        """Ends the process, and returns the end of what it wrote to standard error."""
        self._requests.close()
        self._replies.close()
        try:
            self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        with self._log:
            self._log.seek(0)
            return self._log.read()[-2000:].decode(errors="replace").strip()

    def disown(self) -> None:
        """Leaves the process to the parent of this fork."""
        self.process.returncode = 0
        self._requests.close()
        self._replies.close()


class _DeferredInterrupt:
    """Holds the first Ctrl-C back until the block ends, so that no frame is left half read."""

    def __init__(self) -> None:
        self.is_pending = False
        self._handler: Any = None

    def __enter__(self) -> _DeferredInterrupt:
        if threading.current_thread() is threading.main_thread():
            handler = signal.getsignal(signal.SIGINT)
            if callable(handler):
                self._handler = handler
                signal.signal(signal.SIGINT, self._note)
        return self

    def _note(self, number: int, frame: FrameType | None) -> None:
        if self.is_pending:
            raise KeyboardInterrupt
        self.is_pending = True

    def __exit__(self, *exception: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)
            if self.is_pending:
                self._handler(signal.SIGINT, None)


class _ProgressBar:
    def __init__(self, wanted: bool | None) -> None:
        self._wanted = wanted
        self._shown = ""

    def show(self, line: str) -> None:
        if line == self._shown or sys.stderr is None:
            return
        if self._wanted is None:
            self._wanted = sys.stderr.isatty() or "ipykernel" in sys.modules
        if self._wanted:
            sys.stderr.write("\r" + line.ljust(len(self._shown)) + ("" if line else "\r"))
            sys.stderr.flush()
            self._shown = line


_lock = threading.RLock()
_engine: _Engine | None = None


def exchange(request: str, blocks: Sequence[Array], progress: bool | None) -> tuple[Reply, Array]:
    """Sends a request's JSON and numbers, and returns those of its reply."""
    global _engine
    text = request.encode()
    sizes = _SIZES.pack(len(text), sum(len(block) for block in blocks))
    frame = b"".join([sizes, text, *(block.astype("<f8").tobytes() for block in blocks)])
    bar = _ProgressBar(progress)
    with _lock, _DeferredInterrupt() as interrupt:
        if _engine is None or _engine.process.poll() is not None:
            shutdown()
            _engine = _Engine()
        try:
            _engine.send(frame)
            while True:
                reply, numbers = _engine.receive()
                if "progress" not in reply:
                    return reply, numbers
                if interrupt.is_pending:
                    _engine.send(_CANCEL)
                bar.show(reply["progress"])
        except (EOFError, BrokenPipeError):
            dead, _engine = _engine, None
            said = dead.stop() or "the next call starts another"
            raise EngineError(
                f"the engine ended with status {dead.process.returncode}: {said}", "engine-ended"
            ) from None
        except BaseException:
            # The pipe may hold a part of a frame.
            shutdown()
            raise
        finally:
            bar.show("")


def shutdown() -> None:
    """End the Java process, which frees its memory. Models stay usable: a call starts another."""
    global _engine
    with _lock:
        engine, _engine = _engine, None
        if engine is not None:
            engine.stop()


def _forget_after_fork() -> None:
    global _engine, _lock
    if _engine is not None:
        _engine.disown()
    _engine, _lock = None, threading.RLock()


@atexit.register
def _stop_at_exit() -> None:
    # If a daemon thread is in a call, the engine ends when it sees that Python has.
    if _lock.acquire(blocking=False):
        shutdown()
        _lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
