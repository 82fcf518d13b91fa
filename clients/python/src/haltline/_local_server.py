"""A server of one's own, for scripts and tests."""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
import threading
from typing import IO

from typing_extensions import Self, Unpack

from ._blocking import Client, connect
from ._endpoint import ConnectOptions
from ._errors import HaltlineError
from ._program import find_program

_GRACE = 10.0
_DEFAULT_FLAGS = {"--listen": "127.0.0.1:0", "--metrics-listen": "off"}
# The server ends when its standard input closes, which the garbage collector must not bring about.
_running: set[LocalServer] = set()


def serve(
    *flags: str | float | os.PathLike[str], binary: str | os.PathLike[str] | None = None, timeout: float = 60.0
) -> LocalServer:
    """Starts `haltline serve` on a free port of this machine, and returns once it takes calls.

    Args:
        flags: More flags for it: `serve("--config", "bus.yaml")`.
        binary: The program. Default: `HALTLINE_BIN`, else the one in this package, else `haltline` on the path.
        timeout: Seconds that it may take to start.
    """
    program = find_program(binary)
    arguments = [os.fspath(flag) if isinstance(flag, os.PathLike) else str(flag) for flag in flags]
    given = {argument.partition("=")[0] for argument in arguments}
    arguments += [f"{flag}={value}" for flag, value in _DEFAULT_FLAGS.items() if flag not in given]
    return LocalServer([program, "serve", "--stop-with-stdin", *arguments], timeout)


class LocalServer:
    """A running server at `address`. It ends with its `with` block, on `stop`, or with this process."""

    def __init__(self, command: list[str], timeout: float) -> None:
        # A file and not a pipe: a pipe that nobody reads would fill up and block the server.
        self._log: IO[bytes] = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        try:
            # Its own session keeps Ctrl-C from it, so that the caller's clean-up still finds it.
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, start_new_session=True
            )
        except OSError as error:
            self._log.close()
            raise HaltlineError(f"cannot run {command[0]}: {error.strerror}") from error
        self.pid = self._process.pid
        try:
            self.address = self._wait_for_address(timeout)
        except BaseException:
            self._process.kill()
            self.stop()
            raise
        _running.add(self)

    def connect(self, **options: Unpack[ConnectOptions]) -> Client:
        """A blocking client for this server."""
        return connect(self.address, **options)

    def stop(self) -> None:
        """Ends the server and waits for it."""
        if self._log.closed:
            return
        _running.discard(self)
        with self._process, self._log:
            self._process.terminate()
            try:
                self._process.wait(_GRACE)
            except subprocess.TimeoutExpired:
                self._process.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def _wait_for_address(self, timeout: float) -> str:
        assert self._process.stdout is not None
        watchdog = threading.Timer(timeout, self._process.kill)
        watchdog.start()
        try:
            announced = re.match(rb"listening on (\S+)", self._process.stdout.readline())
        finally:
            watchdog.cancel()
        if announced is None:
            self._log.seek(0)
            cause = self._log.read().decode(errors="replace").strip() or f"it gave no address within {timeout:g} s"
            raise HaltlineError(f"the server did not start: {cause}")
        return announced[1].decode()
