"""The asyncio client. It has the calls and keywords of the blocking one, where they are explained."""

from __future__ import annotations

import asyncio
from collections.abc import Generator, Iterable
from contextlib import AsyncExitStack
from typing import Any

import grpc
from typing_extensions import Self, Unpack

from ._decision import Decision
from ._endpoint import ConnectOptions, Endpoint, endpoint, open_channel
from ._episode import Summary
from ._fleet import FleetCall, Member
from ._forks import watch_for_forks
from ._frames import candidates_request, check_request, frame_request
from ._maps import MapInfo
from ._ranking import Candidates, Ranking, rank_request, score_request
from ._resumable import ResumableMonitor
from ._scene import FleetScene, Plan, Scene
from ._score import Figures, Scores
from ._session import MapSource, MonitorSetup, SceneAndSetup, Session, Setup, split_setup
from ._steps import CallError, Pause, Steps, T, methods
from .v1 import frame_pb2, map_pb2

__all__ = ["Client", "Monitor", "connect"]


def connect(address: str | None = None, **options: Unpack[ConnectOptions]) -> Client:
    """As `haltline.connect`. It needs no running loop, and may serve one loop after another."""
    return Client(endpoint(address, options))


class Client:
    """One connection, for any number of monitors and tasks."""

    def __init__(self, to: Endpoint) -> None:
        self._endpoint = to
        self._session = Session(to)
        self._is_closed = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._channel: grpc.aio.Channel | None = None
        self._methods: dict[str, Any] = {}

    def monitor(self, **setup: Unpack[MonitorSetup]) -> Monitor:
        """A monitor that starts on `async with`, on `await`, or at its first call."""
        return Monitor(self, setup)

    async def check(self, *, trajectory: Plan, **keywords: Unpack[SceneAndSetup]) -> Decision:
        """Decides one frame with no history."""
        setup, scene = split_setup(keywords)
        return await self._run(self._session.check(check_request(trajectory, scene), setup))

    async def check_candidates(self, candidates: Iterable[Plan], **keywords: Unpack[SceneAndSetup]) -> list[Decision]:
        """As `check`, for many plans in one scene."""
        setup, scene = split_setup(keywords)
        return await self._run(self._session.check_candidates(candidates_request(candidates, scene), setup))

    async def rank(self, candidates: Candidates, **keywords: Unpack[SceneAndSetup]) -> Ranking:
        """As `Monitor.rank`, with no history."""
        setup, scene = split_setup(keywords)
        return await self._run(self._session.rank(rank_request(candidates, scene), setup))

    async def score(self, candidates: Candidates, **keywords: Unpack[SceneAndSetup]) -> Scores:
        """As `Monitor.score`, with no history."""
        setup, scene = split_setup(keywords)
        return (await self._run(self._session.rank(score_request(candidates, scene), setup))).score

    async def check_fleet(self, members: Iterable[Member], **scene: Unpack[FleetScene]) -> list[Decision]:
        """Sends one scene, and returns a decision for each member."""
        call = FleetCall(self._session, members, scene)
        async with AsyncExitStack() as turns:
            for turn in call.turns:
                await turns.enter_async_context(turn)
            return await self._run(call.run())

    async def put_map(self, source: MapSource, *, origin: tuple[float, float] | None = None) -> MapInfo:
        """Sends a map once, for many monitors."""
        return await self._run(self._session.put_map(source, origin))

    async def get_map(self, which: MapInfo | str) -> map_pb2.Map:
        """The lanelets, stop lines, tracks and grid that the server read."""
        return await self._run(self._session.get_map(which))

    async def list_maps(self) -> list[MapInfo]:
        """Every map that the server holds."""
        return await self._run(self._session.list_maps())

    async def delete_map(self, which: MapInfo | str) -> None:
        """Frees a map that no monitor uses."""
        await self._run(self._session.delete_map(which))

    async def close(self) -> None:
        """Ends the connection."""
        self._is_closed = True
        self._methods.clear()
        if self._channel is not None and self._loop is asyncio.get_running_loop():
            await self._channel.close(None)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def _run(self, steps: Steps[T]) -> T:
        # A channel belongs to the loop in which it was made.
        if not self._is_closed and self._loop is not (loop := asyncio.get_running_loop()):
            self._loop = loop
            self._channel = channel = open_channel(self._endpoint, grpc.aio)
            self._methods = methods(channel)
        try:
            step = next(steps)
            while True:
                if isinstance(step, Pause):
                    await asyncio.sleep(step.seconds)
                    step = next(steps)
                    continue
                try:
                    reply = await step.start(self._methods, self._endpoint.metadata)
                except (grpc.RpcError, CallError) as error:
                    step = steps.throw(CallError.of(error))
                else:
                    step = steps.send(reply)
        except StopIteration as done:
            result: T = done.value
            return result


class Monitor:
    """Supervises one vehicle. A check that is cancelled counts as never sent."""

    def __init__(self, client: Client, setup: MonitorSetup) -> None:
        self._client, self._state, self._turn = client, ResumableMonitor(client._session, setup), asyncio.Lock()
        watch_for_forks(self)

    async def check(self, *, trajectory: Plan | None = None, **scene: Unpack[Scene]) -> Decision:
        """Decides one frame."""
        return await self._run(self._state.check(check_request(trajectory, scene)))

    async def check_frame(
        self,
        frame: frame_pb2.Frame,
        *,
        revised_trajectory: bool = False,
        evidence: bool = False,
        score: Figures = False,
    ) -> Decision:
        """As `check`, for a frame that is already the API's message."""
        return await self._run(self._state.check(frame_request(frame, revised_trajectory, evidence, score)))

    async def check_candidates(self, candidates: Iterable[Plan], **scene: Unpack[Scene]) -> list[Decision]:
        """A decision for each plan in one scene; changes no state."""
        return await self._run(self._state.check_candidates(candidates_request(candidates, scene)))

    async def rank(self, candidates: Candidates, **scene: Unpack[Scene]) -> Ranking:
        """As `check_candidates`, with arrays in and out."""
        return await self._run(self._state.rank(rank_request(candidates, scene)))

    async def score(self, candidates: Candidates, **scene: Unpack[Scene]) -> Scores:
        """The `score` of `rank` alone: all figures, or those in `score=`. No check runs, so it is fast."""
        return (await self._run(self._state.rank(score_request(candidates, scene)))).score

    async def summary(self) -> Summary:
        """What has happened since the last reset. The monitor must be made with `summary=True`."""
        async with self._turn:
            return await asyncio.to_thread(self._state.summary)

    async def update(self, **setup: Unpack[Setup]) -> None:
        """Changes the map, or the config key by key, and keeps the timers."""
        await self._run(self._state.update(setup))

    async def get_config(self) -> dict[str, Any]:
        """The config in force, with every key."""
        return await self._run(self._state.config())

    async def close(self) -> None:
        """Frees the monitor on the server, and writes its report."""
        await self._run(self._state.close())
        await asyncio.to_thread(self._state.write_report)

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        await self._run(self._state.open())
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    def _after_fork(self) -> None:
        self._turn = asyncio.Lock()
        self._state.become_a_copy()

    async def _run(self, steps: Steps[T]) -> T:
        async with self._turn:
            return await self._client._run(steps)
