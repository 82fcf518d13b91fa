"""A connection for a forked process.

gRPC's threads and locks do not survive `fork`, so a child of a process that has used it may hang at any call. Such a
child hands its calls to a fresh interpreter instead, over two pipes.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import Message
from grpc import StatusCode

from ._endpoint import Endpoint, open_channel
from ._steps import CallError
from .v1 import fleet_pb2, rank_pb2, service_pb2

_SERVICE = service_pb2.DESCRIPTOR.services_by_name["SafetyService"]


class Relay:
    """Takes one call at a time."""

    def __init__(self, to: Endpoint) -> None:
        self._to = to
        self._turn = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def methods(self) -> dict[str, Callable[..., Any]]:
        return {method.name: partial(self._call, method.name) for method in _SERVICE.methods}

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.communicate()

    def _call(self, method: str, request: Message | bytes, **options: Any) -> Any:
        encoded = request if isinstance(request, bytes) else request.SerializeToString()
        with self._turn:
            try:
                answer = self._exchange((method, encoded, options))
            except BaseException as error:
                # Its late answer must not be taken for the next call's.
                self.close()
                if isinstance(error, OSError | EOFError):
                    raise CallError(StatusCode.UNAVAILABLE, f"the process that relays calls failed: {error}") from None
                raise
        if not isinstance(answer, bytes):
            code, details, is_limit = answer
            raise CallError(StatusCode[code], details, is_limit=is_limit)
        name = f"{method}Response"
        module = next(module for module in (service_pb2, rank_pb2, fleet_pb2) if hasattr(module, name))
        return getattr(module, name).FromString(answer)

    def _exchange(self, call: object) -> Any:
        messages = [call]
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-c", f"from {__name__} import relay; relay()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,
            )
            messages.insert(0, self._to)
        assert self._process.stdin
        assert self._process.stdout
        self._process.stdin.write(b"".join(map(pickle.dumps, messages)))
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)


def relay() -> None:
    """The fresh interpreter's side. It ends when its input does."""
    calls, answers = sys.stdin.buffer, sys.stdout.buffer
    with open_channel(pickle.load(calls)) as channel:
        while calls.peek(1):  # type: ignore[union-attr]
            method, request, options = pickle.load(calls)
            try:
                answer: Any = channel.unary_unary(f"/{_SERVICE.full_name}/{method}")(request, **options)
            except grpc.RpcError as failure:
                error = CallError.of(failure)
                answer = (error.code.name, error.details, error.is_limit)
            pickle.dump(answer, answers)
            answers.flush()
