"""One scene for many monitors, without any I/O."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

from ._decision import Decision, read_decision, refusal
from ._errors import HaltlineError, InvalidInputError, expect, listed, naming
from ._frames import fill_ego, fill_extras, fill_frame, fill_trajectory, fill_usual_member, starts_of
from ._inputs import Inputs
from ._objects import object_id
from ._resumable import ResumableMonitor
from ._scene import Ego, FleetScene, Plan
from ._session import Session
from ._sketch import attach_sketches
from ._steps import Attempt, Call, CallError, RestartError, Steps
from .v1 import decision_pb2, fleet_pb2


class AnyMonitor(Protocol):
    """A monitor of the blocking client, or of the asyncio one."""

    _state: ResumableMonitor
    _turn: Any


@dataclass(slots=True, eq=False)
class Member:
    """One vehicle of a fleet. `object_id` names its own box among the objects; the rest is as in `Monitor.check`."""

    monitor: AnyMonitor
    plan: Plan | None = None
    _: KW_ONLY
    speed: float | None = None
    ego: Ego | None = None
    object_id: str | int | None = None
    rss_profile: str = ""
    reset: bool = False


@dataclass(slots=True, eq=False)
class _Seat:
    """A member on its way to an answer."""

    index: int
    state: ResumableMonitor
    message: fleet_pb2.FleetMember
    answer: decision_pb2.Decision | None = None


class FleetCall:
    """Nothing is kept until every member has its answer, so a call that fails counts as never sent, for all."""

    def __init__(self, session: Session, members: Iterable[Member], scene: FleetScene) -> None:
        self._session = session
        self._request = fleet_pb2.CheckFleetRequest()
        fill_frame(self._request.frame, scene, FleetScene)
        fill_extras(self._request.extras, scene)
        self._request.extras.snapshot = True
        self._seats: list[_Seat] = []
        self._errors: dict[int, str] = {}
        turns: dict[int, Any] = {}
        add_member = self._request.members.add
        for index, member in enumerate(listed("members", members)):
            state = _state_of(index, member)
            message = add_member()
            try:
                if state.session is not session:
                    raise InvalidInputError("monitor: belongs to another client")
                if id(state) in turns:
                    raise InvalidInputError("monitor: is also that of an earlier member")
                _fill_member(message, member)
            except InvalidInputError as error:
                self._errors[index] = str(error)
                del self._request.members[-1]
            else:
                turns[id(state)] = member.monitor._turn
                self._seats.append(_Seat(index, state, message))
        # In one order for all callers, so that two fleets never wait for each other.
        self.turns = [turns[key] for key in sorted(turns)]

    def run(self) -> Steps[list[Decision]]:
        """The caller holds `turns`."""
        for seat in self._seats:
            if not seat.state.is_open:
                try:
                    yield from seat.state.open()
                except HaltlineError as error:
                    if not (seat.state.is_closed or isinstance(error, InvalidInputError)):
                        raise
                    self._errors[seat.index] = str(error)
        yield from self._session.retry(self._attempt)
        return self._conclude()

    def _waiting(self) -> list[_Seat]:
        return [seat for seat in self._seats if seat.answer is None and seat.index not in self._errors]

    def _attempt(self) -> Attempt[None]:
        for seat in self._waiting():
            try:
                seat.message.monitor_id = yield from seat.state.catch_up()
            except CallError as error:
                if not error.is_about_input:
                    raise
                self._errors[seat.index] = error.details
        seats, request = self._waiting(), self._request
        if len(seats) < len(request.members):
            members = [seat.message for seat in seats]
            request = fleet_pb2.CheckFleetRequest(frame=request.frame, extras=request.extras, members=members)
        for seat in seats:
            seat.state.in_step = False
        try:
            reply = yield Call("CheckFleet", request)
        except CallError as error:
            for seat in seats:
                seat.state.in_step = error.leaves_state_alone
            raise
        missing = list(reply.missing_monitors)
        for seat, answer in zip(seats, reply.decisions, strict=True):
            seat.answer = answer
        for place in missing:
            seats[place].answer = None
        if missing:
            raise RestartError(reply.decisions[missing[0]].error)

    def _conclude(self) -> list[Decision]:
        frame = self._request.frame
        decisions = {index: refusal(frame.time, error) for index, error in self._errors.items()}
        answered = [(seat, seat.answer) for seat in self._seats if seat.answer is not None]
        decisions.update((seat.index, read_decision(answer)) for seat, answer in answered)
        sketches = []
        for seat, answer in answered:
            inputs = Inputs(frame, seat.message)
            seat.state.keep(inputs, answer)
            sketches.append((decisions[seat.index], seat.state.sketch(inputs)))
        attach_sketches(sketches)
        return [decisions[index] for index in range(len(decisions))]


def _state_of(index: int, member: Member) -> ResumableMonitor:
    if isinstance(member, Member) and isinstance(state := getattr(member.monitor, "_state", None), ResumableMonitor):
        return state
    monitor = expect(f"members[{index}]", member, Member).monitor
    raise InvalidInputError(f"members[{index}].monitor: must be a haltline.Monitor, got {type(monitor).__name__}")


def _fill_member(message: fleet_pb2.FleetMember, member: Member) -> None:
    if member.ego is not None or not fill_usual_member(message, member.plan, member.speed):
        if member.plan is not None:
            fill_trajectory(message.trajectory, "trajectory", member.plan)
        fill_ego(message, member.ego, member.speed, lambda speed: starts_of([message.trajectory], speed))
    if member.object_id is not None:
        with naming("object_id"):
            message.object_id = object_id(member.object_id)
    if member.rss_profile:
        with naming("rss_profile"):
            message.rss_profile = member.rss_profile
    if member.reset:
        message.reset = True
