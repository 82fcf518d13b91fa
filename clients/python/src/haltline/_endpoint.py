"""Where a server is and how to be let in, from keywords or from the variables that the command line reads."""

from __future__ import annotations

import math
import os
import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import grpc

from ._errors import InvalidInputError, expect, naming, unknown_name

Pem = str | bytes | os.PathLike[str]

_DEFAULT_ADDRESS = "127.0.0.1:50051"
_DEFAULT_TIMEOUT = 30.0
_DEFAULT_FIRST_CONTACT = 3.0
_SHORTEST_SILENCE = 1.0
_LONGEST_SILENCE = 10.0
_ADDRESS = re.compile(r"(?:(https?)://)?([\w.-]*[a-zA-Z.][\w.-]*|\[[0-9a-fA-F:.]+\])(?::(\d{1,5}))?/?")
_DEFAULT_PORTS = {"http": "80", "https": "443"}
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\]):\d+")
_CHANNEL_OPTIONS: tuple[tuple[str, int | str], ...] = (
    ("grpc.max_receive_message_length", -1),
    # By default gRPC waits up to two minutes between attempts to reconnect.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    # By default it asks DNS every 30 s at most, and would miss a replica that is back at a new address.
    ("grpc.dns_min_time_between_resolutions_ms", 500),
    # By default it stops pinging a server that keeps a call waiting.
    ("grpc.http2.max_pings_without_data", 0),
    # A connection for each client, so that a proxy can spread clients over replicas.
    ("grpc.use_local_subchannel_pool", 1),
    # A frame is only ever sent again to a monitor that was rebuilt from the snapshot.
    ("grpc.enable_retries", 0),
)
_grpc_users: set[int] = set()


class ConnectOptions(TypedDict, total=False):
    """The keywords of `connect`, which explains them."""

    timeout: float | None
    token: str | None
    tls_ca: Pem | None
    tls_client_cert: Pem | None
    tls_client_key: Pem | None
    tls_server_name: str | None


class Tls(NamedTuple):
    authority: bytes | None
    key: bytes | None
    certificate: bytes | None


@dataclass(frozen=True)
class Endpoint:
    target: str
    timeout: float
    # How long to try a server that has never answered: a wrong address should not take long to tell.
    first_contact: float
    tls: Tls | None = field(repr=False)
    channel_options: tuple[tuple[str, int | str], ...]
    metadata: tuple[tuple[str, str], ...] = field(repr=False)


def open_channel(to: Endpoint, api: Any = grpc) -> Any:
    """`api` is `grpc` or `grpc.aio`."""
    _grpc_users.add(os.getpid())
    if to.tls is None:
        return api.insecure_channel(to.target, to.channel_options)
    return api.secure_channel(to.target, grpc.ssl_channel_credentials(*to.tls), to.channel_options)


def grpc_was_forked() -> bool:
    """Whether this process is a fork of one that had connected."""
    return bool(_grpc_users - {os.getpid()})


def endpoint(address: str | None, options: ConnectOptions) -> Endpoint:
    for name in options.keys() - ConnectOptions.__annotations__.keys():
        raise unknown_name("keywords", name, ConnectOptions.__annotations__)
    address = address or os.environ.get("HALTLINE_SERVER") or _DEFAULT_ADDRESS
    target = _target(address)
    server_name = options.get("tls_server_name") or os.environ.get("HALTLINE_TLS_SERVER_NAME")
    timeout = _timeout(options.get("timeout"))
    first_contact = timeout or _DEFAULT_FIRST_CONTACT
    channel_options = _CHANNEL_OPTIONS + _patience(timeout or _DEFAULT_TIMEOUT, first_contact)
    if server_name:
        channel_options += (("grpc.ssl_target_name_override", expect("tls_server_name", server_name, str)),)
    if _LOOPBACK.fullmatch(target):
        channel_options += (("grpc.enable_http_proxy", 0),)
    metadata = [("haltline-affinity", secrets.token_hex(8))]
    if (token := _token(options.get("token"))) is not None:
        metadata.append(("authorization", f"Bearer {token}"))
    tls = _tls(options, required=address.startswith("https://") or bool(server_name))
    return Endpoint(target, timeout or _DEFAULT_TIMEOUT, first_contact, tls, channel_options, tuple(metadata))


def _patience(timeout: float, first_contact: float) -> tuple[tuple[str, int], ...]:
    """gRPC's own timeouts, so short that a silent server is given up with time left to find another."""
    silence_ms = round(1000 * min(max(timeout / 4, _SHORTEST_SILENCE), _LONGEST_SILENCE))
    return (
        ("grpc.keepalive_time_ms", silence_ms),
        ("grpc.keepalive_timeout_ms", silence_ms),
        # Newer versions wait for a ping's answer by this setting alone.
        ("grpc.http2.ping_timeout_ms", silence_ms),
        # Despite its name, the time that an attempt to connect may take.
        ("grpc.min_reconnect_backoff_ms", min(silence_ms, round(1000 * max(first_contact, _SHORTEST_SILENCE)))),
    )


def _target(address: str) -> str:
    """gRPC would take a bare port for a host, and a bare host for its port 443, and send the token there."""
    if match := _ADDRESS.fullmatch(str(address)):
        scheme, host, port = match.groups()
        if 0 < int(port := port or _DEFAULT_PORTS.get(scheme, "0")) < 65536:
            return f"{host}:{port}"
    raise InvalidInputError(f"address: must be HOST:PORT, or a URL with http or https, got {address!r}")


def _timeout(given: float | None) -> float | None:
    value = os.environ.get("HALTLINE_TIMEOUT") if given is None else given
    if value is None:
        return None
    try:
        seconds = float(value)
    except (TypeError, ValueError):
        seconds = math.nan
    if not 0 < seconds <= 365 * 24 * 3600:
        raise InvalidInputError(f"timeout: must be a positive number of seconds, a year at most, got {value!r}")
    return seconds


def _token(given: str | None) -> str | None:
    if given is None and (path := os.environ.get("HALTLINE_TOKEN_FILE")):
        given = _read("HALTLINE_TOKEN_FILE", path).decode("utf-8-sig", errors="replace")
    text = os.environ.get("HALTLINE_TOKEN") if given is None else given
    if text is None:
        return None
    token = expect("token", text, str).strip().partition("\n")[0].strip()
    if not re.fullmatch(r"[!-~]+", token):
        raise InvalidInputError("token: must be printable ASCII without spaces, and not empty")
    return token


def _tls(options: ConnectOptions, *, required: bool) -> Tls | None:
    authority = _pem("tls_ca", options.get("tls_ca"))
    certificate = _pem("tls_client_cert", options.get("tls_client_cert"))
    key = _pem("tls_client_key", options.get("tls_client_key"))
    if (certificate is None) != (key is None):
        raise InvalidInputError("tls_client_cert and tls_client_key: give both or neither")
    if not (required or authority or certificate):
        return None
    return Tls(authority, key, certificate)


def _pem(name: str, given: Pem | None) -> bytes | None:
    value = os.environ.get(f"HALTLINE_{name.upper()}") if given is None else given
    if value is None:
        return None
    if isinstance(value, str) and "-----BEGIN" in value:
        return value.encode()
    pem = value if isinstance(value, bytes) else _read(name, value)
    if b"-----BEGIN" not in pem:
        raise InvalidInputError(f"{name}: is not in PEM form")
    return pem


def _read(name: str, path: str | os.PathLike[str]) -> bytes:
    try:
        with naming(name):
            return Path(path).read_bytes()
    except OSError as error:
        # The value is not echoed: it may be a key that lost its first line.
        raise InvalidInputError(f"{name}: cannot read the file: {error.strerror}") from None
