import asyncio

import pytest
import trustme

import haltline
from haltline import AccessDeniedError, InvalidInputError, NoAnswerError
from haltline._endpoint import endpoint
from scenes import PARKED, ROAD

SCENE = {"time": 0, "trajectory": ROAD, "speed": 10, "objects": [PARKED]}
TOKEN = "open-sesame"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca")
    for name in ("server", "client"):
        issued = authority.issue_cert(f"{name}.test")
        issued.cert_chain_pems[0].write_to_path(folder / f"{name}.cert")
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    (folder / "token").write_text(f"{TOKEN}\r\n")
    return folder


@pytest.fixture(scope="module")
def guarded(binary, files):
    flags = {"tls-cert": "server.cert", "tls-key": "server.key", "tls-client-ca": "ca", "token-file": "token"}
    with haltline.serve(*(f"--{flag}={files / name}" for flag, name in flags.items())) as server:
        yield server


@pytest.fixture
def options(files):
    return {
        "tls_ca": files / "ca",
        "tls_client_cert": (files / "client.cert").read_bytes(),
        "tls_client_key": (files / "client.key").read_text(),
        "tls_server_name": "server.test",
        "token": TOKEN,
    }


def test_mutual_tls_with_a_token(guarded, options):
    async def check():
        async with haltline.aio.connect(guarded.address, **options) as client:
            return await client.check(**SCENE)

    assert haltline.connect(f"https://{guarded.address}", **options).check(**SCENE).action == "stop"
    assert asyncio.run(check()).action == "stop"


def test_the_command_lines_variables_work(guarded, files, monkeypatch):
    paths = {"TLS_CA": "ca", "TLS_CLIENT_CERT": "client.cert", "TLS_CLIENT_KEY": "client.key", "TOKEN_FILE": "token"}
    for name, path in paths.items():
        monkeypatch.setenv(f"HALTLINE_{name}", str(files / path))
    monkeypatch.setenv("HALTLINE_TLS_SERVER_NAME", "server.test")
    monkeypatch.setenv("HALTLINE_SERVER", guarded.address)
    assert haltline.connect().check(**SCENE).action == "stop"


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"token": "wrong"}, AccessDeniedError),
        ({"token": None}, AccessDeniedError),
        ({"tls_server_name": "other.test", "timeout": 0.3}, NoAnswerError),
        ({"tls_ca": trustme.CA().cert_pem.bytes(), "timeout": 0.3}, NoAnswerError),
        ({"tls_client_cert": None, "tls_client_key": None}, AccessDeniedError),
        ({"tls_client_key": None}, InvalidInputError),
        ({"tls_client_key": TOKEN}, InvalidInputError),
        ({"token": f"{TOKEN} é"}, InvalidInputError),
        ({"timeout": float("inf")}, InvalidInputError),
        ({"tls": True}, InvalidInputError),
    ],
)
def test_what_is_wrong_raises_without_echoing_a_secret(guarded, options, change, error):
    with pytest.raises(error) as raised:
        guarded.connect(**options | change).check(**SCENE)
    assert TOKEN not in str(raised.value)


@pytest.mark.parametrize("address", ["50051", 50051, "localhost", ":50051", "localhost:0", "localhost:70000", "::1"])
def test_an_address_without_host_and_port_is_refused_before_dialling(address):
    with pytest.raises(InvalidInputError, match="HOST:PORT"):
        endpoint(address, {})


def test_the_forms_of_an_address():
    forms = ["127.0.0.1:1", "[::1]:2", "http://localhost:3/", "https://localhost"]
    assert [endpoint(form, {}).target for form in forms] == ["127.0.0.1:1", "[::1]:2", "localhost:3", "localhost:443"]
