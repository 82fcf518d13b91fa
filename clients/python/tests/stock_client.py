"""Streams a scene with nothing but grpcio and generated stubs, and prints each decision's action."""

import queue
import sys

import grpc

from haltline.v1 import check_pb2, frame_pb2, service_pb2, service_pb2_grpc

requests = queue.Queue()
requests.put(service_pb2.CheckStreamRequest(start={"config": {"vehicle": {"front": 4, "rear": 1, "width": 2}}}))
parked = frame_pb2.Object(id="parked", x=50, length=4, width=2)
with grpc.insecure_channel(sys.argv[1], [("grpc.enable_http_proxy", 0)]) as channel:
    replies = service_pb2_grpc.SafetyServiceStub(channel).CheckStream(iter(requests.get, None), timeout=20)
    for step, objects in enumerate([[], [parked], [], []]):
        plan = frame_pb2.Trajectory(x=[0, 100], y=[0, 0], velocity=[10, 10])
        frame = frame_pb2.Frame(time=step / 4, trajectory=plan, objects=frame_pb2.Objects(items=objects))
        requests.put(service_pb2.CheckStreamRequest(frame=frame))
        print(check_pb2.Action.Name(next(replies).decision.action))
    requests.put(None)
    assert list(replies) == []
print(service_pb2.__file__)
