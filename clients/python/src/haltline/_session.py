"""What a client does, without any I/O: maps, and checks that have no history."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypedDict, cast

from ._config import Settings, Vehicle, config_message
from ._decision import Decision, read_decision
from ._endpoint import Endpoint
from ._errors import InvalidInputError, expect, naming, unknown_name
from ._inputs import Inputs
from ._map_files import map_file
from ._map_upload import MapUpload
from ._maps import Map, MapInfo, map_message, read_map_info
from ._ranking import Ranking, RankRequest, read_ranking
from ._scene import Scene
from ._sketch import Sketch, attach_sketches
from ._steps import Attempt, Call, CallError, RestartError, Retries, Steps, T, log, once
from .v1 import config_pb2, map_pb2, service_pb2

MapSource = str | os.PathLike[str] | Map | map_pb2.Map


class Setup(TypedDict, total=False):
    """The keywords that say how frames are judged. `Client.monitor` explains them."""

    map: MapSource | MapInfo | None
    map_id: str | None
    vehicle: Vehicle | Settings | None
    config: Settings | None


class MonitorSetup(Setup, total=False):
    """The keywords of a new monitor."""

    report: str | os.PathLike[str] | None
    summary: bool


class SceneAndSetup(Scene, Setup):
    """The keywords of a check without history."""


class Session:
    def __init__(self, endpoint: Endpoint) -> None:
        self._retries = Retries(endpoint)
        # Every map that was put, to put it again on a replica that lacks it.
        self._maps: dict[str, MapUpload] = {}
        self._longest_map_wait = endpoint.timeout / 2

    def retry(self, attempt: Callable[[], Attempt[T]]) -> Steps[T]:
        return self._retries.run(attempt)

    def put_map(self, source: MapSource, origin: tuple[float, float] | None = None) -> Steps[MapInfo]:
        with naming("map"):
            upload = MapUpload(_put_request(source, origin), self._longest_map_wait)
        info = yield from self.retry(upload.attempt)
        self._maps[info.map_id] = upload
        return read_map_info(info)

    def get_map(self, which: MapInfo | str) -> Steps[map_pb2.Map]:
        request = service_pb2.GetMapRequest(map_id=_id_of(which), include_map=True)
        reply: service_pb2.GetMapResponse = yield from self.retry(lambda: self.call_with_map("GetMap", request))
        return reply.map

    def list_maps(self) -> Steps[list[MapInfo]]:
        reply = yield from self.retry(lambda: once(Call("ListMaps", service_pb2.ListMapsRequest())))
        return [read_map_info(info) for info in reply.maps]

    def delete_map(self, which: MapInfo | str) -> Steps[None]:
        request = service_pb2.DeleteMapRequest(map_id=_id_of(which))
        yield from self.retry(lambda: once(Call("DeleteMap", request)))
        self._maps.pop(request.map_id, None)

    def check(self, request: service_pb2.CheckRequest, setup: Setup) -> Steps[Decision]:
        reply = yield from self._without_history("Check", request, setup)
        return _sketched(request, [request.frame.trajectory], [reply.decision])[0]

    def check_candidates(self, request: service_pb2.CheckCandidatesRequest, setup: Setup) -> Steps[list[Decision]]:
        reply = yield from self._without_history("CheckCandidates", request, setup)
        return _sketched(request, request.candidates, reply.decisions)

    def rank(self, request: RankRequest, setup: Setup) -> Steps[Ranking]:
        return read_ranking((yield from self._without_history("Rank", request.message, setup, request.encode)))

    def resolve(self, setup: Setup) -> Steps[tuple[config_pb2.Config, str | None]]:
        """The config and map id of `setup`. A map that is given itself is put first."""
        for name in setup.keys() - Setup.__annotations__.keys():
            raise unknown_name("keywords", name, Setup.__annotations__)
        config = config_message(setup.get("config"), setup.get("vehicle"))
        source, map_id = setup.get("map"), setup.get("map_id")
        if source is None:
            return config, None if map_id is None else expect("map_id", map_id, str)
        if map_id is not None:
            raise InvalidInputError("map: give either map or map_id, not both")
        if isinstance(source, MapInfo):
            return config, source.map_id
        seen = set(self._maps)
        info = yield from self.put_map(source)
        for warning in () if info.map_id in seen else info.warnings:
            log.warning("%s: %s", info.name or "map", warning)
        return config, info.map_id

    def call_with_map(self, method: str, request: Any, encode: Callable[[], bytes] | None = None) -> Attempt[Any]:
        """Makes a call. If the server lacks the map that the request names, it is put again."""
        try:
            return (yield Call(method, request, encode=encode))
        except CallError as error:
            if not (error.misses("map_id") and request.map_id in self._maps):
                raise
            yield from self._maps[request.map_id].attempt()
            raise RestartError(error.details) from None

    def _without_history(
        self, method: str, request: Any, setup: Setup, encode: Callable[[], bytes] | None = None
    ) -> Steps[Any]:
        config, map_id = yield from self.resolve(setup)
        request.config.CopyFrom(config)
        request.map_id = map_id or ""
        return (yield from self.retry(lambda: self.call_with_map(method, request, encode)))


def split_setup(keywords: SceneAndSetup) -> tuple[Setup, Scene]:
    setup = {name: value for name, value in keywords.items() if name in Setup.__annotations__}
    scene = {name: value for name, value in keywords.items() if name not in setup}
    return cast(Setup, setup), cast(Scene, scene)


def _sketched(request: Any, plans: Any, answers: Any) -> list[Decision]:
    decisions, inputs = [read_decision(answer) for answer in answers], Inputs(request.frame)
    sketches = (Sketch(inputs, plan, inputs, request.config) for plan in plans)
    attach_sketches(list(zip(decisions, sketches, strict=False)))
    return decisions


def _id_of(which: MapInfo | str) -> str:
    return which.map_id if isinstance(which, MapInfo) else expect("which", which, str)


def _put_request(source: MapSource, origin: tuple[float, float] | None) -> service_pb2.PutMapRequest:
    if isinstance(source, str | os.PathLike):
        return service_pb2.PutMapRequest(file=map_file(Path(source).expanduser(), origin))
    if origin is not None:
        raise InvalidInputError("origin: applies only to a map file")
    if not isinstance(source, Map | map_pb2.Map):
        raise InvalidInputError(f"map: must be a path or a haltline.Map, got {type(source).__name__}")
    return service_pb2.PutMapRequest(map=map_message(source) if isinstance(source, Map) else source)
