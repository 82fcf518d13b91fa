"""A monitor that outlives its server, without any I/O.

Frames go by unary calls, which have deadlines and need no threads. After a call that failed, nobody knows whether its
frame was counted. So that monitor is given up, and the frame goes to a new one made from the last snapshot.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from grpc import StatusCode

from ._config import as_dict
from ._decision import Decision, read_decision
from ._errors import HaltlineError
from ._session import Session, Setup
from ._steps import Attempt, Call, CallError, RestartError, Steps, log
from .v1 import frame_pb2, service_pb2

# An empty id would pick the server's own map, if it has one.
_NO_MAP = "none"
# A monitor that cannot be deleted expires by itself, so deleting is not worth a long wait.
_DELETE_TIMEOUT = 1.0
_LEAVES_STATE_ALONE = {StatusCode.INVALID_ARGUMENT, StatusCode.RESOURCE_EXHAUSTED}


class ResumableMonitor:
    def __init__(self, session: Session, setup: Setup) -> None:
        self._session, self._setup = session, setup
        self._closed = False
        self._id = ""
        # The server's monitor is known to be in the state that is kept here.
        self._in_step = False
        self._current: service_pb2.MonitorInfo | None = None
        # A snapshot belongs to the config and map that it was taken with.
        self._at_snapshot: service_pb2.MonitorInfo | None = None
        self._snapshot = b""
        self._trajectory: frame_pb2.Trajectory | None = None
        self._objects: frame_pb2.Objects | None = None

    def open(self) -> Steps[service_pb2.MonitorInfo]:
        if self._closed:
            raise HaltlineError("the monitor is closed")
        if self._current is None:
            config, map_id = yield from self._session.resolve(self._setup)
            request = service_pb2.CreateMonitorRequest(config=config, map_id=map_id or "")
            self._current = yield from self._session.retry(lambda: self._create(request))
            self._in_step = True
        return self._current

    def config(self) -> Steps[dict[str, Any]]:
        return as_dict((yield from self.open()).config)

    def check(self, request: service_pb2.CheckRequest) -> Steps[Decision]:
        request.extras.snapshot = True
        reply = yield from self._call("Check", request)
        decision = read_decision(reply.decision)
        if reply.decision.snapshot:
            self._keep(request.frame, reply.decision.snapshot)
            self._in_step = True
        return decision

    def check_candidates(self, request: service_pb2.CheckCandidatesRequest) -> Steps[list[Decision]]:
        reply = yield from self._call("CheckCandidates", request)
        self._in_step = True
        return [read_decision(decision) for decision in reply.decisions]

    def update(self, setup: Setup) -> Steps[None]:
        config, map_id = yield from self._session.resolve(setup)
        reply = yield from self._call("UpdateMonitor", service_pb2.UpdateMonitorRequest(config=config, map_id=map_id))
        self._current, self._in_step = reply.monitor, True

    def close(self) -> Steps[None]:
        self._closed = True
        yield from self._delete()

    def _keep(self, frame: frame_pb2.Frame, snapshot: bytes) -> None:
        self._snapshot, self._at_snapshot = snapshot, self._current
        if frame.reset:
            self._trajectory = self._objects = None
        if frame.HasField("trajectory"):
            self._trajectory = frame.trajectory
        if frame.HasField("objects"):
            self._objects = frame.objects

    def _call(self, method: str, request: Any) -> Steps[Any]:
        """Leaves the monitor out of step: the caller says otherwise once it has kept what the reply changed."""
        current = yield from self.open()

        def attempt() -> Attempt[Any]:
            if not self._in_step:
                yield from self._rebuild(current)
            request.monitor_id, self._in_step = self._id, False
            try:
                return (yield from self._send(method, request))
            except CallError as error:
                self._in_step = error.code in _LEAVES_STATE_ALONE
                raise

        return (yield from self._session.retry(attempt))

    def _send(self, method: str, request: Any) -> Attempt[Any]:
        try:
            return (yield from self._session.call_with_map(method, request))
        except CallError as error:
            raise (RestartError(error) if error.misses("monitor_id") else error) from None

    def _rebuild(self, current: service_pb2.MonitorInfo) -> Attempt[None]:
        yield from self._delete()
        start = self._at_snapshot or current
        request = service_pb2.CreateMonitorRequest(config=start.config, map_id=start.map_id or _NO_MAP)
        if self._snapshot:
            resume = service_pb2.Resume(snapshot=self._snapshot, trajectory=self._trajectory, objects=self._objects)
            request.resume.CopyFrom(resume)
        try:
            yield from self._create(request)
        except CallError as error:
            # A replica that is full may have room in a moment, which is better than ending a run.
            raise (RestartError(error) if error.is_limit else error) from None
        if start is not current:
            update = service_pb2.UpdateMonitorRequest(
                monitor_id=self._id, config=current.config, map_id=current.map_id or _NO_MAP
            )
            yield from self._send("UpdateMonitor", update)
        log.info("the monitor was rebuilt from its snapshot")

    def _create(self, request: service_pb2.CreateMonitorRequest) -> Attempt[service_pb2.MonitorInfo]:
        reply: service_pb2.CreateMonitorResponse = yield from self._session.call_with_map("CreateMonitor", request)
        self._id = reply.monitor.monitor_id
        return reply.monitor

    def _delete(self) -> Attempt[None]:
        if self._id:
            with suppress(CallError):
                yield Call("DeleteMonitor", service_pb2.DeleteMonitorRequest(monitor_id=self._id), _DELETE_TIMEOUT)
                self._id = ""
