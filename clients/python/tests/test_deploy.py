"""No container is run here. What the manual and deploy/ would hand to the program is handed to it directly."""

import json
import os
import re
import shlex
import signal
import subprocess

import pytest
import yaml

import haltline
from scenes import ROAD, ROOT

MANUAL = (ROOT / "docs/operations.md").read_text()
DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())
DEPLOYMENT = yaml.safe_load((ROOT / "deploy/kubernetes/deployment.yaml").read_text())
(CONTAINER,) = DEPLOYMENT["spec"]["template"]["spec"]["containers"]


def words_after(start, text=MANUAL):
    (line,) = re.findall(rf"^{start} (.*)", text, re.MULTILINE)
    return shlex.split(line, comments=True)


def test_the_flags_of_docker_run_start_a_server_with_that_map(binary):
    _, image, _ = words_after("docker build")
    words = words_after("docker run")
    assert words[words.index("-p") + 1].split(":")[-1] in words_after("EXPOSE", DOCKERFILE)
    _, mounted_at, _ = words[words.index("-v") + 1].split(":")
    command, *flags = words[words.index(image) + 1 :]
    assert command == "serve"
    street = ROOT / "tests/formats/samples/street.osm"
    flags = [street if flag == f"{mounted_at}/town.osm" else flag for flag in flags]
    with haltline.serve(*flags) as server, server.connect() as client:
        assert [each.name for each in client.list_maps()] == ["street.osm"]


@pytest.mark.parametrize(
    "variables",
    [
        dict(word.split("=") for word in words_after("ENV", DOCKERFILE)),
        COMPOSE["services"]["replica-1"]["environment"],
        {each["name"]: each.get("value", "0123456789abcdef" * 4) for each in CONTAINER["env"]},
    ],
    ids=["image", "compose", "kubernetes"],
)
def test_the_program_knows_each_variable_and_takes_its_value(binary, variables, monkeypatch):
    known = re.findall(r"HALTLINE_\w+", subprocess.check_output([binary, "serve", "--help"], text=True))
    assert set(variables) <= set(known)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    # `serve` gives flags that keep it on loopback, and those win over the image's addresses.
    with haltline.serve() as server, server.connect() as client:
        assert client.check(time=0, trajectory=ROAD, speed=10, objects=[]).safe
        os.kill(server.pid, signal.SIGKILL)  # Spares the wait for the shutdown delay.


def test_the_program_knows_the_flags_of_the_images_health_check(binary):
    _, *arguments = json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    assert subprocess.run([binary, *arguments, "--help"], stdout=subprocess.DEVNULL, check=False).returncode == 0


def test_compose_and_kubectl_name_the_files_and_the_secret_that_are_there():
    for words in (words_after("docker compose"), words_after("kubectl apply")):
        assert (ROOT / words[words.index("-f") + 1]).exists()
    name, literal = words_after("kubectl create secret generic")
    wanted = [each["valueFrom"]["secretKeyRef"] for each in CONTAINER["env"] if "valueFrom" in each]
    assert wanted == [{"name": name, "key": literal.split("=")[1]}]
