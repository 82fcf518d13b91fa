"""What one monitor was sent for one frame: a frame of its own, or its part of a fleet's."""

from __future__ import annotations

from typing import NamedTuple

from .v1 import fleet_pb2, frame_pb2


class Inputs(NamedTuple):
    frame: frame_pb2.Frame
    member: fleet_pb2.FleetMember | None = None

    @property
    def own(self) -> frame_pb2.Frame | fleet_pb2.FleetMember:
        """The message that holds the ego and the trajectory."""
        return self.frame if self.member is None else self.member

    @property
    def resets(self) -> bool:
        return self.frame.reset or self.own.reset

    def objects(self) -> frame_pb2.Objects:
        """Without the member's own box."""
        if self.member is None or not self.member.HasField("object_id"):
            return self.frame.objects
        own = self.member.object_id
        return frame_pb2.Objects(items=[item for item in self.frame.objects.items if item.id != own])

    def whole_frame(self) -> frame_pb2.Frame:
        """The frame of the single call that these inputs stand for."""
        if self.member is None:
            return self.frame
        return frame_pb2.Frame(
            time=self.frame.time,
            reset=self.resets,
            rss_profile=self.member.rss_profile or self.frame.rss_profile,
            ego=self.member.ego if self.member.HasField("ego") else None,
            trajectory=self.member.trajectory if self.member.HasField("trajectory") else None,
            objects=self.objects() if self.frame.HasField("objects") else None,
            signals=self.frame.signals if self.frame.HasField("signals") else None,
        )
