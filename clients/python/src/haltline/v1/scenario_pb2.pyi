from haltline.v1 import config_pb2 as _config_pb2
from haltline.v1 import frame_pb2 as _frame_pb2
from haltline.v1 import map_pb2 as _map_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Scenario(_message.Message):
    __slots__ = ("config", "map", "map_file", "frames")
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_FIELD_NUMBER: _ClassVar[int]
    MAP_FILE_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    config: _config_pb2.Config
    map: _map_pb2.Map
    map_file: str
    frames: _containers.RepeatedCompositeFieldContainer[_frame_pb2.Frame]
    def __init__(self, config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map: _Optional[_Union[_map_pb2.Map, _Mapping]] = ..., map_file: _Optional[str] = ..., frames: _Optional[_Iterable[_Union[_frame_pb2.Frame, _Mapping]]] = ...) -> None: ...
