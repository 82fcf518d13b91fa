"""A monitor that outlives its server, without any I/O.

Frames go by unary calls, which have deadlines and need no threads. After a call that failed, nobody knows whether its
frame was counted. So that monitor is given up, and the frame goes to a new one made from the last snapshot.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ._config import as_dict
from ._decision import Decision, read_decision
from ._episode import Episode, Summary
from ._errors import HaltlineError
from ._inputs import Inputs
from ._ranking import Ranking, RankRequest, read_ranking
from ._report import Report
from ._session import MonitorSetup, Session, Setup
from ._sketch import Sketch, attach_sketches
from ._steps import Attempt, Call, CallError, RestartError, Steps, log
from .v1 import config_pb2, decision_pb2, frame_pb2, map_pb2, service_pb2

# An empty id would pick the server's own map, if it has one.
_NO_MAP = "none"
# A monitor that cannot be deleted expires by itself, so deleting is not worth a long wait.
_DELETE_TIMEOUT = 1.0


class ResumableMonitor:
    def __init__(self, session: Session, setup: MonitorSetup) -> None:
        self.session = session
        self._setup = setup.copy()
        self._report_path = self._setup.pop("report", None)
        self._report: Report | None = None
        self._episode = Episode() if self._setup.pop("summary", False) else None
        self._is_a_copy = False
        self.is_closed = False
        self._id = ""
        # The server's monitor is known to be in the state that is kept here.
        self.in_step = False
        self._current: service_pb2.MonitorInfo | None = None
        # That of `_current`, which protobuf would wrap anew at each reading.
        self._config = config_pb2.Config()
        # A snapshot belongs to the config and map that it was taken with.
        self._at_snapshot: service_pb2.MonitorInfo | None = None
        self._snapshot = b""
        self._trajectory: frame_pb2.Trajectory | None = None
        self._objects: Inputs | None = None

    @property
    def is_open(self) -> bool:
        return self._current is not None and not self.is_closed

    def open(self) -> Steps[service_pb2.MonitorInfo]:
        if self.is_closed:
            raise HaltlineError("the monitor is closed")
        if self._current is None:
            config, map_id = yield from self.session.resolve(self._setup)
            request = service_pb2.CreateMonitorRequest(config=config, map_id=map_id or "")
            if self._report_path is not None:
                self._report = Report(self._report_path)
            yield from self._take_on((yield from self.session.retry(lambda: self._create(request))))
        assert self._current is not None
        return self._current

    def config(self) -> Steps[dict[str, Any]]:
        return as_dict((yield from self.open()).config)

    def check(self, request: service_pb2.CheckRequest) -> Steps[Decision]:
        request.extras.snapshot = True
        reply = yield from self._call("Check", request)
        decision = read_decision(reply.decision)
        inputs = Inputs(request.frame)
        self.keep(inputs, reply.decision)
        attach_sketches([(decision, self.sketch(inputs))])
        return decision

    def check_candidates(self, request: service_pb2.CheckCandidatesRequest) -> Steps[list[Decision]]:
        reply = yield from self._call("CheckCandidates", request)
        self.in_step = True
        decisions = [read_decision(decision) for decision in reply.decisions]
        scene = self.sketch(Inputs(request.frame))
        sketches = (scene._replace(trajectory=plan) for plan in request.candidates)
        attach_sketches(list(zip(decisions, sketches, strict=False)))
        return decisions

    def rank(self, request: RankRequest) -> Steps[Ranking]:
        reply = yield from self._call("Rank", request.message, request.encode)
        self.in_step = True
        return read_ranking(reply)

    def update(self, setup: Setup) -> Steps[None]:
        config, map_id = yield from self.session.resolve(setup)
        reply = yield from self._call("UpdateMonitor", service_pb2.UpdateMonitorRequest(config=config, map_id=map_id))
        yield from self._take_on(reply.monitor)

    def close(self) -> Steps[None]:
        self.is_closed = True
        yield from self._delete()

    def become_a_copy(self) -> None:
        """Leaves the server's monitor and the spools to a fork's parent. The next call resumes from the snapshot."""
        self._id = ""
        self.in_step = False
        self._is_a_copy = True
        self._report = self._episode = None

    def write_report(self) -> None:
        if self._report is not None:
            self._report.finish()

    def summary(self) -> Summary:
        if self._is_a_copy:
            raise HaltlineError("summary: the monitor came through a fork, and its frames stayed with the parent")
        if self._episode is None:
            raise HaltlineError("summary: the monitor keeps no frames; make it with summary=True")
        return self._episode.summary()

    def _spools(self) -> list[Report | Episode]:
        return [spool for spool in (self._report, self._episode) if spool is not None]

    def keep(self, inputs: Inputs, answer: decision_pb2.Decision) -> None:
        """Takes on what an answered frame changed. A refused one has no snapshot, and changed nothing."""
        self.in_step = True
        if not (snapshot := answer.snapshot):
            return
        own = inputs.own
        trajectory = own.trajectory if own.HasField("trajectory") else None if inputs.resets else self._trajectory
        objects = inputs if inputs.frame.HasField("objects") else None if inputs.resets else self._objects
        # With no call in between, so that a fork from another thread finds all of it or none.
        self._snapshot, self._at_snapshot = snapshot, self._current
        self._trajectory, self._objects = trajectory, objects
        if self._report is not None or self._episode is not None:
            for spool in self._spools():
                spool.add(inputs.whole_frame(), answer)

    def sketch(self, inputs: Inputs) -> Sketch:
        objects = inputs if inputs.frame.HasField("objects") else self._objects
        return Sketch(inputs, self._trajectory, objects, self._config)

    def catch_up(self) -> Attempt[str]:
        """The id of a monitor on the server that is in the state that is kept here."""
        if not self.in_step and self._current is not None:
            yield from self._rebuild(self._current)
            self.in_step = True
        return self._id

    def _take_on(self, info: service_pb2.MonitorInfo) -> Steps[None]:
        if spools := self._spools():
            world = (yield from self.session.get_map(info.map_id)) if info.map_id else map_pb2.Map()
            for spool in spools:
                spool.set_up(info.config, world)
        self._current, self._config, self.in_step = info, info.config, True

    def _call(self, method: str, request: Any, encode: Callable[[], bytes] | None = None) -> Steps[Any]:
        """Leaves the monitor out of step: the caller says otherwise once it has kept what the reply changed."""
        yield from self.open()

        def attempt() -> Attempt[Any]:
            request.monitor_id = yield from self.catch_up()
            self.in_step = False
            try:
                return (yield from self._send(method, request, encode))
            except CallError as error:
                self.in_step = error.leaves_state_alone
                raise

        return (yield from self.session.retry(attempt))

    def _send(self, method: str, request: Any, encode: Callable[[], bytes] | None = None) -> Attempt[Any]:
        try:
            return (yield from self.session.call_with_map(method, request, encode))
        except CallError as error:
            raise (RestartError(error.details) if error.misses("monitor_id") else error) from None

    def _rebuild(self, current: service_pb2.MonitorInfo) -> Attempt[None]:
        yield from self._delete()
        start = self._at_snapshot or current
        request = service_pb2.CreateMonitorRequest(config=start.config, map_id=start.map_id or _NO_MAP)
        if self._snapshot:
            objects = self._objects.objects() if self._objects else None
            resume = service_pb2.Resume(snapshot=self._snapshot, trajectory=self._trajectory, objects=objects)
            request.resume.CopyFrom(resume)
        try:
            yield from self._create(request)
        except CallError as error:
            # A replica that is full may have room in a moment, which is better than ending a run.
            raise (RestartError(error.details) if error.is_limit else error) from None
        if start is not current:
            update = service_pb2.UpdateMonitorRequest(
                monitor_id=self._id, config=current.config, map_id=current.map_id or _NO_MAP
            )
            yield from self._send("UpdateMonitor", update)
        log.info("the monitor was rebuilt from its snapshot")

    def _create(self, request: service_pb2.CreateMonitorRequest) -> Attempt[service_pb2.MonitorInfo]:
        reply: service_pb2.CreateMonitorResponse = yield from self.session.call_with_map("CreateMonitor", request)
        self._id = reply.monitor.monitor_id
        return reply.monitor

    def _delete(self) -> Attempt[None]:
        if self._id:
            with suppress(CallError):
                yield Call("DeleteMonitor", service_pb2.DeleteMonitorRequest(monitor_id=self._id), _DELETE_TIMEOUT)
                self._id = ""
