"""Operations as generators of calls, so that the blocking and the asyncio client share every rule about retrying."""

from __future__ import annotations

import logging
import random
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message
from grpc import StatusCode

from ._endpoint import Endpoint
from ._errors import AccessDeniedError, HaltlineError, InvalidInputError, NoAnswerError
from .v1.rank_pb2 import RankResponse
from .v1.service_pb2 import PutMapResponse
from .v1.service_pb2_grpc import SafetyServiceStub

log = logging.getLogger("haltline")

T = TypeVar("T")

_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 0.5
# A proxy that loses its replica may answer with any of the last three.
_PASSING = {
    StatusCode.UNAVAILABLE,
    StatusCode.RESOURCE_EXHAUSTED,
    StatusCode.DEADLINE_EXCEEDED,
    StatusCode.CANCELLED,
    StatusCode.INTERNAL,
    StatusCode.UNKNOWN,
}
_LEAVES_STATE_ALONE = {StatusCode.INVALID_ARGUMENT, StatusCode.RESOURCE_EXHAUSTED}
_ERRORS: dict[StatusCode, type[HaltlineError]] = {
    StatusCode.INVALID_ARGUMENT: InvalidInputError,
    StatusCode.OUT_OF_RANGE: InvalidInputError,
    StatusCode.NOT_FOUND: InvalidInputError,
    StatusCode.UNAUTHENTICATED: AccessDeniedError,
    StatusCode.PERMISSION_DENIED: AccessDeniedError,
}
# Its own generator, so that a retry never disturbs a seeded simulation.
_jitter = random.Random()


@dataclass(slots=True)
class Call:
    """Call `method`, and send the reply back in; or throw `CallError`."""

    method: str
    request: Message | bytes
    timeout: float | None = None
    wait_for_ready: bool = False
    # In place of the request's own way to become bytes.
    encode: Callable[[], bytes] | None = None

    def start(self, methods: dict[str, Any], metadata: tuple[tuple[str, str], ...]) -> Any:
        if not methods:
            raise CallError(StatusCode.FAILED_PRECONDITION, "the client is closed")
        method = methods[self.method]
        request = self.encode() if self.encode else self.request
        return method(request, timeout=self.timeout, metadata=metadata, wait_for_ready=self.wait_for_ready)


@dataclass(slots=True)
class Pause:
    """Sleep."""

    seconds: float


Attempt = Generator[Call, Any, T]
Steps = Generator[Call | Pause, Any, T]


class CallError(Exception):
    def __init__(self, code: StatusCode, details: str, *, is_limit: bool = False) -> None:
        super().__init__(details)
        self.code, self.details, self.is_limit = code, details, is_limit

    @classmethod
    def of(cls, error: grpc.RpcError | CallError) -> CallError:
        if isinstance(error, CallError):
            return error
        code = error.code()
        # Overload, which passes by itself, comes with a hint to try again. A limit that was reached does not.
        trailers: Any = error.trailing_metadata() or ()
        passes = any(key == "grpc-retry-pushback-ms" for key, _ in trailers)
        return cls(code, error.details() or code.name, is_limit=code is StatusCode.RESOURCE_EXHAUSTED and not passes)

    @property
    def leaves_state_alone(self) -> bool:
        return self.code in _LEAVES_STATE_ALONE

    @property
    def is_about_input(self) -> bool:
        return _ERRORS.get(self.code) is InvalidInputError

    def misses(self, field: str) -> bool:
        return self.code is StatusCode.NOT_FOUND and self.details.startswith(f"{field}:")


class RestartError(CallError):
    """What the server had lost is back, or will be rebuilt: the attempt is worth making again."""

    def __init__(self, details: str) -> None:
        super().__init__(StatusCode.UNAVAILABLE, details)


class Retries:
    """Repeats an attempt while its failure may pass, within one deadline."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._patience = endpoint.first_contact

    def run(self, attempt: Callable[[], Attempt[T]]) -> Steps[T]:
        start, pause, cause = time.monotonic(), 0.0, ""
        while True:
            try:
                # A first attempt fails fast, to learn the cause. Later ones wait for the connection: older versions
                # of gRPC work on it only while a call waits.
                wait = bool(cause) and self._patience >= self._endpoint.timeout
                result = yield from _by_deadline(attempt(), start + self._endpoint.timeout, wait)
            except CallError as error:
                if error.is_limit or error.code not in _PASSING:
                    raise _ERRORS.get(error.code, HaltlineError)(error.details) from None
                # A last attempt that runs into the deadline says less than the failure before it.
                cause = cause if cause and error.code is StatusCode.DEADLINE_EXCEEDED else error.details
                waited = time.monotonic() - start
                if waited + pause >= self._patience:
                    target = self._endpoint.target
                    raise NoAnswerError(f"no answer from {target} in {waited:.1f} s: {cause}") from None
                log.debug("trying again after %s: %s", error.code.name, error.details)
                yield Pause(pause * _jitter.uniform(0.5, 1.0))
                pause = min(max(2 * pause, _FIRST_PAUSE), _LONGEST_PAUSE)
            else:
                self._patience = self._endpoint.timeout
                return result


def _by_deadline(attempt: Attempt[T], deadline: float, wait_for_ready: bool) -> Attempt[T]:
    """Gives each call of `attempt` the time that is left."""
    try:
        call = next(attempt)
        while True:
            left = max(deadline - time.monotonic(), 0.001)
            call.timeout, call.wait_for_ready = min(call.timeout or left, left), wait_for_ready
            try:
                reply = yield call
            except CallError as error:
                call = attempt.throw(error)
            else:
                call = attempt.send(reply)
    except StopIteration as done:
        result: T = done.value
        return result


def methods(channel: grpc.Channel | grpc.aio.Channel) -> dict[str, Any]:
    """The service's calls on `channel`, by name. `Rank` and `PutMap` take their requests as bytes."""
    rank: Any = channel.unary_unary("/haltline.v1.SafetyService/Rank", response_deserializer=RankResponse.FromString)
    put: Any = channel.unary_unary("/haltline.v1.SafetyService/PutMap", response_deserializer=PutMapResponse.FromString)
    return {**vars(SafetyServiceStub(channel)), "Rank": rank, "PutMap": put}


def once(call: Call) -> Attempt[Any]:
    return (yield call)
