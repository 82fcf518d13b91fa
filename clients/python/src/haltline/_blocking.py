"""The blocking client."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Iterable
from typing import Any

import grpc
from typing_extensions import Self, Unpack

from ._decision import Decision
from ._endpoint import ConnectOptions, Endpoint, endpoint, grpc_was_forked, open_channel
from ._episode import Summary
from ._fleet import FleetCall, Member
from ._forks import watch_for_forks
from ._frames import candidates_request, check_request, frame_request
from ._maps import MapInfo
from ._ranking import Candidates, Ranking, rank_request, score_request
from ._relay import Relay
from ._resumable import ResumableMonitor
from ._scene import FleetScene, Plan, Scene
from ._score import Figures, Scores
from ._session import MapSource, MonitorSetup, SceneAndSetup, Session, Setup, split_setup
from ._steps import CallError, Pause, Steps, T, methods
from .v1 import frame_pb2, map_pb2

# Connections that came through a fork. Even freeing one would touch what the parent's threads left behind.
_inherited: list[object] = []


def connect(address: str | None = None, **options: Unpack[ConnectOptions]) -> Client:
    """A client for the server at `HOST:PORT`, or `https://HOST:PORT`. It connects at its first call.

    What is not given comes from the variable `HALTLINE_<NAME>`; the address from `HALTLINE_SERVER`.

    Args:
        address: The server. Default: `127.0.0.1:50051`.
        timeout: Seconds that one call may take, reconnecting included. Default: 30, or 3 to first reach the server.
        token: The bearer token.
        tls_ca: Use TLS, and trust this certificate authority: a path, or the PEM itself.
        tls_client_cert: Use mutual TLS with this certificate.
        tls_client_key: Its private key.
        tls_server_name: The name that the server's certificate must carry. Default: the address's host.
    """
    return Client(endpoint(address, options))


class Client:
    """One connection, for any number of monitors and threads. `connect` makes it."""

    def __init__(self, to: Endpoint) -> None:
        self._endpoint = to
        self._session = Session(to)
        self._connect()

    def monitor(self, **setup: Unpack[MonitorSetup]) -> Monitor:
        """Starts supervising one vehicle.

        Args:
            map: A map file of any format, a `Map`, or what `put_map` returned.
            map_id: In place of `map`: the id or file name of a map that the server holds, or "none".
            vehicle: The ego's size and brakes.
            config: Overrides of the server's config, as nested dicts: `{"rss": {"time_horizon": 5}}`.
            report: An HTML file, to which the run's report is written when the monitor is closed.
        """
        return Monitor(self, setup)

    def check(self, *, trajectory: Plan, **keywords: Unpack[SceneAndSetup]) -> Decision:
        """Decides one frame with no history. Takes the keywords of `Monitor.check` and of `monitor`."""
        setup, scene = split_setup(keywords)
        return self._run(self._session.check(check_request(trajectory, scene), setup))

    def check_candidates(self, candidates: Iterable[Plan], **keywords: Unpack[SceneAndSetup]) -> list[Decision]:
        """As `check`, for many plans in one scene."""
        setup, scene = split_setup(keywords)
        return self._run(self._session.check_candidates(candidates_request(candidates, scene), setup))

    def rank(self, candidates: Candidates, **keywords: Unpack[SceneAndSetup]) -> Ranking:
        """As `Monitor.rank`, with no history."""
        setup, scene = split_setup(keywords)
        return self._run(self._session.rank(rank_request(candidates, scene), setup))

    def score(self, candidates: Candidates, **keywords: Unpack[SceneAndSetup]) -> Scores:
        """As `Monitor.score`, with no history."""
        setup, scene = split_setup(keywords)
        return self._run(self._session.rank(score_request(candidates, scene), setup)).score

    def check_fleet(self, members: Iterable[Member], **scene: Unpack[FleetScene]) -> list[Decision]:
        """Sends one scene, and returns what `Monitor.check` would for each member, without its own box.

        An invalid member gets a stop with an `error`, and its monitor is as it was. If this raises, all are.
        """
        call = FleetCall(self._session, members, scene)
        # An `ExitStack` takes ten times as long for each.
        taken = []
        try:
            for turn in call.turns:
                turn.acquire()
                taken.append(turn)
            return self._run(call.run())
        finally:
            for turn in taken:
                turn.release()

    def put_map(self, source: MapSource, *, origin: tuple[float, float] | None = None) -> MapInfo:
        """Sends a map once, for many monitors. `origin` is the latitude and longitude of a Lanelet2 file's (0, 0)."""
        return self._run(self._session.put_map(source, origin))

    def get_map(self, which: MapInfo | str) -> map_pb2.Map:
        """The lanelets, stop lines, tracks and grid that the server read."""
        return self._run(self._session.get_map(which))

    def list_maps(self) -> list[MapInfo]:
        """Every map that the server holds."""
        return self._run(self._session.list_maps())

    def delete_map(self, which: MapInfo | str) -> None:
        """Frees a map that no monitor uses."""
        self._run(self._session.delete_map(which))

    def close(self) -> None:
        """Ends the connection. Close the monitors first, or they stay on the server until they expire."""
        self._methods.clear()
        if self._process == os.getpid():
            self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _connect(self) -> None:
        self._process = os.getpid()
        self._channel = Relay(self._endpoint) if grpc_was_forked() else open_channel(self._endpoint)
        self._methods = self._channel.methods() if isinstance(self._channel, Relay) else methods(self._channel)

    def _run(self, steps: Steps[T]) -> T:
        if self._methods and self._process != os.getpid():
            _inherited.append(self._channel)
            self._connect()
        try:
            step = next(steps)
            while True:
                if isinstance(step, Pause):
                    time.sleep(step.seconds)
                    step = next(steps)
                    continue
                try:
                    reply = step.start(self._methods, self._endpoint.metadata)
                except (grpc.RpcError, CallError) as error:
                    step = steps.throw(CallError.of(error))
                else:
                    step = steps.send(reply)
        except StopIteration as done:
            result: T = done.value
            return result


class Monitor:
    """Supervises one vehicle, and carries on from its last decision when the server is lost."""

    def __init__(self, client: Client, setup: MonitorSetup) -> None:
        self._client, self._state, self._turn = client, ResumableMonitor(client._session, setup), threading.Lock()
        watch_for_forks(self)
        self._run(self._state.open())

    def check(self, *, trajectory: Plan | None = None, **scene: Unpack[Scene]) -> Decision:
        """Decides one frame. Where `trajectory`, `objects` or `red_signals` is left out, the last one still holds.

        Args:
            time: The simulation's clock, in s. It never falls without `reset`.
            trajectory: The plan: rows of (x, y), or a `Trajectory`.
            speed: The present speed of a vehicle that is at the trajectory's first point.
            ego: In place of `speed`: the vehicle's whole state.
            objects: Everything around it: `Object`s, dicts, an array or a data frame. An empty list is an empty road.
            red_signals: The ids of the signals that show red.
            rss_profile: The name of the RSS profile for this frame.
            reset: Start a new episode: clear timers, holds and kept inputs first.
            revised_trajectory: Also return the plan with its speeds capped.
            evidence: Also return what each check built and compared.
            score: Also score the plan: True for every figure of `Score`, or the names of some.

        Raises:
            InvalidInputError: The frame was refused, and the monitor is as it was.
            NoAnswerError: No server answered in time.
        """
        return self._run(self._state.check(check_request(trajectory, scene)))

    def check_frame(
        self,
        frame: frame_pb2.Frame,
        *,
        revised_trajectory: bool = False,
        evidence: bool = False,
        score: Figures = False,
    ) -> Decision:
        """As `check`, for a frame that is already the API's message."""
        return self._run(self._state.check(frame_request(frame, revised_trajectory, evidence, score)))

    def check_candidates(self, candidates: Iterable[Plan], **scene: Unpack[Scene]) -> list[Decision]:
        """A decision for each plan in one scene; changes no state. An invalid plan gets a stop with an `error`."""
        return self._run(self._state.check_candidates(candidates_request(candidates, scene)))

    def rank(self, candidates: Candidates, **scene: Unpack[Scene]) -> Ranking:
        """As `check_candidates`, with arrays in and out, on all of the server's cores. Changes no state."""
        return self._run(self._state.rank(rank_request(candidates, scene)))

    def score(self, candidates: Candidates, **scene: Unpack[Scene]) -> Scores:
        """The `score` of `rank` alone: all figures, or those in `score=`. No check runs, so it is fast."""
        return self._run(self._state.rank(score_request(candidates, scene))).score

    def summary(self) -> Summary:
        """What has happened since the last reset, from the real poses. The monitor must be made with `summary=True`."""
        with self._turn:
            return self._state.summary()

    def update(self, **setup: Unpack[Setup]) -> None:
        """Changes the map, or the config key by key, and keeps the timers."""
        self._run(self._state.update(setup))

    def get_config(self) -> dict[str, Any]:
        """The config in force, with every key."""
        return self._run(self._state.config())

    def close(self) -> None:
        """Frees the monitor on the server, and writes its report. It does not raise if the server is gone."""
        self._run(self._state.close())
        self._state.write_report()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _after_fork(self) -> None:
        # The thread that held the turn may not have come along.
        self._turn = threading.Lock()
        self._state.become_a_copy()

    def _run(self, steps: Steps[T]) -> T:
        with self._turn:
            return self._client._run(steps)
