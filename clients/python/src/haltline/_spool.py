"""Frames kept on disk as a recording, for `haltline check` to read."""

from __future__ import annotations

import os
import struct
import subprocess
import tempfile
from pathlib import Path

from google.protobuf.message import Message

from ._program import find_program
from .v1 import config_pb2, decision_pb2, frame_pb2, map_pb2

# The few records of MCAP (https://mcap.dev/spec) that a plain list of messages needs.
_MAGIC = b"\x89MCAP0\r\n"
_HEADER, _FOOTER, _CHANNEL, _MESSAGE, _DATA_END = 0x01, 0x02, 0x04, 0x05, 0x0F
_PROFILE = "haltline.recording.v1"
_TOPICS = ("/map", "/config", "/frame", "/decision")
_CONNECTION_VARIABLES = ("HALTLINE_SERVER", "HALTLINE_TOKEN", "HALTLINE_TLS_")


class Spool:
    def __init__(self, name: str) -> None:
        self._program = find_program()
        self.frames = 0
        self.owner = os.getpid()
        self.path = Path(tempfile.mkdtemp(prefix="haltline-"), f"{name}.mcap")
        # Unbuffered, or a forked child would write the buffer a second time.
        self._file = open(self.path, "wb", buffering=0)  # noqa: SIM115
        self._file.write(_MAGIC + _record(_HEADER, _text(_PROFILE) + _text("haltline")))
        for channel, topic in enumerate(_TOPICS):
            described = struct.pack("<HH", channel, 0) + _text(topic) + _text("protobuf") + bytes(4)
            self._file.write(_record(_CHANNEL, described))
        self._start = self._file.tell()

    def set_up(self, config: config_pb2.Config, world: map_pb2.Map) -> None:
        self._add("/map", world)
        self._add("/config", config)

    def add(self, frame: frame_pb2.Frame, decision: decision_pb2.Decision) -> None:
        self._add("/frame", frame)
        self._add("/decision", decision)
        self.frames += 1

    def clear(self) -> None:
        self.frames = 0
        self._cut_at(self._start)

    def check(self, flag: str) -> str | None:
        """Runs `haltline check` on the frames so far, and returns its complaint if it fails."""
        end = self._file.tell()
        self._file.write(_record(_DATA_END, bytes(4)) + _record(_FOOTER, bytes(20)) + _MAGIC)
        # It runs in that process, whatever server the variables name.
        variables = {name: value for name, value in os.environ.items() if not name.startswith(_CONNECTION_VARIABLES)}
        command = [self._program, "check", str(self.path), flag]
        try:
            done = subprocess.run(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=variables, check=False
            )
        finally:
            self._cut_at(end)
        return done.stderr.decode(errors="replace").strip() if done.returncode else None

    def close(self) -> None:
        self._file.close()

    def remove(self) -> None:
        self.close()
        if os.getpid() == self.owner:
            self.path.unlink()
            self.path.parent.rmdir()

    def _cut_at(self, length: int) -> None:
        self._file.seek(length)
        self._file.truncate()

    def _add(self, topic: str, message: Message) -> None:
        head = struct.pack("<HIQQ", _TOPICS.index(topic), self.frames, 0, 0)
        self._file.write(_record(_MESSAGE, head + message.SerializeToString()))


def _record(opcode: int, content: bytes) -> bytes:
    return struct.pack("<BQ", opcode, len(content)) + content


def _text(text: str) -> bytes:
    return struct.pack("<I", len(text)) + text.encode()
