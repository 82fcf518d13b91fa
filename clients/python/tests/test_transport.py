"""What gRPC and a real proxy do by themselves, which the client must allow for."""

import os
import shutil
import signal
import socket
import struct
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from urllib.request import urlopen

import grpc
import numpy as np
import pytest

import haltline
from conftest import missing
from haltline import Ego, Grid, Map
from haltline._endpoint import endpoint
from haltline.v1 import service_pb2, service_pb2_grpc
from scenes import PARKED, ROAD, ROOT


def free_port():
    with socket.create_server(("127.0.0.2", 0)) as probe:
        return probe.getsockname()[1]


def metric(port, name):
    with urlopen(f"http://127.0.0.2:{port}/metrics") as page:
        return next(float(line.split()[1]) for line in page.read().decode().splitlines() if line.split()[:1] == [name])


@contextmanager
def name_server(addresses):
    """Answers every question for an IPv4 address with the last of `addresses`. Gives its port."""

    def answer():
        while question := (received := udp.recvfrom(512))[0]:
            end = question.index(0, 12) + 5
            wants_ipv4 = question[end - 4 : end - 2] == b"\0\1"
            record = struct.pack("!HHHIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(addresses[-1])
            head = question[:2] + struct.pack("!5H", 0x8180, 1, wants_ipv4, 0, 0)
            udp.sendto(head + question[12:end] + record * wants_ipv4, received[1])

    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        thread = threading.Thread(target=answer)
        thread.start()
        try:
            yield udp.getsockname()[1]
        finally:
            udp.sendto(b"", udp.getsockname())
            thread.join()


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_a_dead_or_frozen_replica_is_replaced_at_a_new_address_without_an_error(binary, fate):
    port, addresses = free_port(), ["127.0.0.2"]
    first, second = (haltline.serve("--listen", f"{host}:{port}") for host in ("127.0.0.2", "127.0.0.3"))
    with first, second, name_server(addresses) as dns_port:
        to = replace(endpoint(first.address, {"timeout": 8}), target=f"dns://127.0.0.1:{dns_port}/replica.test:{port}")
        with haltline.Client(to) as client, client.monitor() as monitor:
            monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
            os.kill(first.pid, fate)
            os.waitid(os.P_PID, first.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
            addresses.append("127.0.0.3")
            try:
                assert monitor.check(time=0.1, ego=Ego(1, 0, 0, 10)).findings[0].object_id == "parked"
            finally:
                os.kill(first.pid, signal.SIGKILL)


def test_a_port_that_accepts_and_stays_silent_is_given_up_like_a_closed_one():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        client = haltline.connect(f"127.0.0.1:{silent.getsockname()[1]}")
        with client, pytest.raises(haltline.NoAnswerError, match=r" in [3-7]\.\d s"):
            client.list_maps()


@pytest.mark.parametrize("compression", [grpc.Compression.Gzip, grpc.Compression.Deflate])
def test_a_stock_client_may_compress(server, compression):
    with grpc.insecure_channel(server.address, compression=compression) as channel:
        plan = {"x": range(500), "y": [0] * 500, "velocity": [5] * 500}
        request = service_pb2.CheckRequest(frame={"trajectory": plan, "objects": {}})
        assert service_pb2_grpc.SafetyServiceStub(channel).Check(request, timeout=60).decision.safe


@pytest.fixture
def cluster(binary, tmp_path):
    """The address of HAProxy before two replicas, and their metrics ports."""
    haproxy = shutil.which("haproxy") or missing("haproxy is not installed")
    (tmp_path / "token").write_text("secret")
    address, ports = ("127.0.0.2", free_port()), [free_port(), free_port()]
    with ExitStack() as stack:
        unused = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        unused.bind(("127.0.0.1", 0))
        settings = {"PROXY_LISTEN": f"127.0.0.2:{address[1]}", "NAME_SERVER": f"127.0.0.1:{unused.getsockname()[1]}"}
        for number, port in enumerate(ports, 1):
            flags = ["--listen", "127.0.0.2:0", "--metrics-listen", f"127.0.0.2:{port}", "--max-message-size", "4MiB"]
            replica = stack.enter_context(haltline.serve(*flags, "--token-file", tmp_path / "token"))
            settings |= {f"REPLICA_{number}": replica.address, f"REPLICA_{number}_HEALTH_PORT": str(port)}
        proxy = stack.enter_context(subprocess.Popen([haproxy, "-db", "-f", ROOT / "deploy/haproxy.cfg"], env=settings))
        stack.callback(proxy.kill)
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(address) == 0:
                    break
            time.sleep(0.05)
        yield settings["PROXY_LISTEN"], ports


def test_a_large_request_learns_its_refusal_through_the_proxy_at_the_first_try(cluster, caplog):
    caplog.set_level("DEBUG", "haltline")
    plan = np.zeros((375_000, 2))
    for token, error in [("wrong", haltline.AccessDeniedError), ("secret", haltline.InvalidInputError)] * 3:
        with haltline.connect(cluster[0], token=token) as client, pytest.raises(error, match=r"token|max-message-size"):
            client.check(time=0, trajectory=plan, ego=Ego(0, 0, 0, 1))
    assert "trying again" not in caplog.text


def test_no_closed_monitor_stays_behind_the_proxy(cluster):
    address, ports = cluster
    with ThreadPoolExecutor(10) as pool:
        for _ in range(15):
            with haltline.connect(address, token="secret") as client:
                for monitor in list(pool.map(lambda _: client.monitor(), range(10))):
                    monitor.close()
    assert [metric(port, "haltline_monitors") for port in ports] == [0, 0]


def test_many_workers_send_one_map_once(binary):
    world, port = Map(grid=Grid(np.zeros((1000, 1000), np.int8), 1.0)), free_port()

    def work(_):
        with server.connect() as client:
            return client.put_map(world).map_id

    with haltline.serve("--metrics-listen", f"127.0.0.2:{port}") as server, ThreadPoolExecutor(64) as pool:
        assert len(set(pool.map(work, range(64)))) == 1
        assert 1e6 < metric(port, "haltline_map_received_bytes_total") < 2e6
