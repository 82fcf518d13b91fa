"""Sends a map only if the server lacks it, so that many workers with one map cost little more than one."""

from __future__ import annotations

import hashlib

from grpc import StatusCode

from ._steps import Attempt, Call, CallError
from .v1 import service_pb2

# A smaller request is sent sooner than it is asked about.
_SMALLEST_ASKED = 64 * 1024
# The map is missing; the server is too old to be asked; or another caller's upload takes too long.
_MEANS_SEND = {StatusCode.NOT_FOUND, StatusCode.INVALID_ARGUMENT, StatusCode.DEADLINE_EXCEEDED}


class MapUpload:
    def __init__(self, request: service_pb2.PutMapRequest, longest_wait: float) -> None:
        self._encoded = request.SerializeToString(deterministic=True)
        self._longest_wait = longest_wait

    def attempt(self) -> Attempt[service_pb2.MapInfo]:
        if len(self._encoded) >= _SMALLEST_ASKED:
            question = service_pb2.PutMapRequest(request_sha256=hashlib.sha256(self._encoded).hexdigest())
            try:
                known: service_pb2.PutMapResponse = yield Call(
                    "PutMap", question.SerializeToString(), self._longest_wait
                )
            except CallError as error:
                if error.code not in _MEANS_SEND:
                    raise
            else:
                return known.info
        sent: service_pb2.PutMapResponse = yield Call("PutMap", self._encoded)
        return sent.info
