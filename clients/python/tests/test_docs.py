"""The manual's examples run, and print what it says. Its links lead somewhere, and its defaults are the program's."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml

import haltline
from scenes import ROOT, leaves

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Blocks that need a setting of their own, by words in them, and the test that gives it.
OWN_TESTS = {
    "haltline load --server": "test_a_server_starts_and_takes_load_as_the_operations_page_says",
    "--baseline yesterday.json": "test_a_summary_fails_a_job_as_the_scores_page_says",
    "--record tapes": "test_a_recording_becomes_a_report_as_the_replay_page_says",
    "$HALTLINE_SHARED": "test_a_measurement_runs_in_short",
    "--record van-tapes": "test_recordings.py",
    "def read_recording": "test_recordings.py",
    "docker ": "test_deploy.py",
    "kubectl ": "test_deploy.py",
}
# These build the optimised program, which would double CI's time.
NOT_RUN = ("scripts/test-promise.sh", "scripts/bench.sh", "cargo bench")
# Installing and linting are steps of .ci/run, and test_examples.py runs the examples with the manual's flags.
RUN_ELSEWHERE = (
    "python3 -m venv",
    "pip install",
    "scripts/test.sh",
    "ruff ",
    "HALTLINE_BIN=",
    "clients/python/generate.sh",
    "python examples/",
)


class Block(NamedTuple):
    page: str
    line: int
    language: str
    file: str
    text: str


def blocks_of(page):
    text = page.read_text()
    for match in re.finditer(r"^```(\w+) ?(.*)\n((?s:.*?))^```", text, re.MULTILINE):
        yield Block(page.stem, text.count("\n", 0, match.start()) + 1, *match.groups())


BLOCKS = [block for page in PAGES for block in blocks_of(page)]


def each_block(*languages, holding=None):
    def is_chosen(text):
        return holding in text if holding else not any(words in text for words in (*OWN_TESTS, *NOT_RUN))

    chosen = [block for block in BLOCKS if block.language in languages and is_chosen(block.text)]
    assert chosen
    return pytest.mark.parametrize("block", chosen, ids=lambda block: f"{block.page}:{block.line}")


def assert_shown(printed, shown):
    """In the manual, … stands for any text."""
    assert re.fullmatch(".*".join(map(re.escape, shown.split("…"))), printed, re.DOTALL), printed


@pytest.fixture
def shell(binary, tmp_path):
    """Runs commands as a reader would, in a folder with the samples and the files that the manual spells out."""
    shutil.copytree(ROOT / "tests/formats/samples", tmp_path / "tests/formats/samples")
    for block in filter(lambda block: block.file, BLOCKS):
        (tmp_path / block.file).write_text(block.text)
    (tmp_path / "haltline").symlink_to(binary)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    variables = os.environ | {
        "PATH": f"{tmp_path}:{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(Path(haltline.__file__).parents[1]),
    }
    return lambda script: subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=variables, text=True)


@each_block("python")
def test_python_passes_its_assertions_and_prints_what_is_shown(binary, block, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(block.text, {})
    shown = [after for before, after in pairwise(BLOCKS) if before == block and after.language == "text"]
    assert shown or "assert " in block.text
    for output in shown:
        assert_shown(capsys.readouterr().out, output.text)
    assert {page.name for page in tmp_path.iterdir()} == set(re.findall(r'report="(.*?)"', block.text))


@each_block("sh")
def test_commands_succeed(shell, block):
    shell("\n".join(line for line in block.text.splitlines() if not line.startswith(RUN_ELSEWHERE)))


@each_block("sh", holding="$HALTLINE_SHARED")
def test_a_measurement_runs_in_short(shell, shared, block):
    assert shell(re.sub(r"--(episodes|count) \d+", r"--\1 1", block.text))


def serving(command):
    """Lines of shell that start the manual's server on a free port, and name it in HALTLINE_SERVER."""
    return [
        f"coproc server {{ exec {command} --listen 127.0.0.1:0 --metrics-listen off --stop-with-stdin; }}",
        'read -r -t 30 _ _ HALTLINE_SERVER <&"${server[0]}" && export HALTLINE_SERVER',
    ]


@each_block("sh", holding="--record tapes")
def test_a_recording_becomes_a_report_as_the_replay_page_says(shell, block, tmp_path):
    serve, check = (line.split("#")[0] for line in block.text.splitlines())
    stop = 'pid=$server_PID && kill "$pid" && wait "$pid" && unset HALTLINE_SERVER'
    shell("\n".join([*serving(serve), "haltline check van.json", stop, check.replace("FILE", "*")]))
    assert "The ego hits van" in shell("haltline check tapes/*.mcap")
    assert "<html" in (tmp_path / "why.html").read_text()


def test_a_server_starts_and_takes_load_as_the_operations_page_says(shell, tmp_path):
    shutil.copy(ROOT / "tests/formats/samples/street.osm", tmp_path / "town.osm")
    shutil.copy(ROOT / "tests/formats/samples/config.yaml", tmp_path / "vehicle.yaml")
    lines = [line for block in blocks_of(ROOT / "docs/operations.md") for line in block.text.splitlines()]
    serve, *others = [line.split("#")[0] for line in lines if line.startswith("haltline ")]
    briefly = [re.sub(r" --(streams|seconds) \d+", "", line) for line in others]
    briefly = [f"{line} --streams 2 --seconds 0.5" if " load " in line else line for line in briefly]
    script = [
        *serving(serve),
        *(line.replace("127.0.0.1:50051", "$HALTLINE_SERVER") for line in briefly),
        'kill "$server_PID"',
    ]
    assert shell("\n".join(script)).startswith("SERVING")


def test_a_summary_fails_a_job_as_the_scores_page_says(shell, tmp_path):
    def write_run(name, clearance):
        parked = {"id": "parked", "x": 20, "y": 2 + clearance, "length": 4, "width": 2}
        frames = [
            {"time": time, "trajectory": {"x": [x, x + 50], "y": [0, 0], "velocity": [10, 10]}}
            | {"ego": {"x": x, "velocity": 10}, "objects": {"items": [parked]}}
            for time, x in enumerate(range(0, 50, 10))
        ]
        scenario = {"config": {"vehicle": {"front": 4, "rear": 1, "width": 2}}, "frames": frames}
        (tmp_path / "runs" / name).write_text(json.dumps(scenario))

    (tmp_path / "runs").mkdir()
    write_run("roomy.json", 1.5)
    write_run("tight.json", 0.8)
    shell("haltline check runs/*.json --summary yesterday.json")
    write_run("tight.json", 0.2)
    block = next(it.text for it in blocks_of(ROOT / "docs/scores.md") if "--baseline" in it.text)
    command, shown = block.removeprefix("$ ").split("\n...\n")
    assert_shown(shell(f"{command} 2>&1 || echo $?"), "…" + shown.replace("$ echo $?\n", ""))


@each_block("console")
def test_a_command_prints_what_is_shown(shell, block):
    command, shown = block.text.removeprefix("$ ").split("\n", 1)
    assert_shown(shell(command), shown)


@each_block("json", "yaml")
def test_scenarios_and_configs_are_read(shell, block, tmp_path):
    (tmp_path / "example").write_text(block.text)
    assert shell("haltline check example" if block.language == "json" else "haltline config --config example")


def test_every_link_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def documented_defaults():
    """Each key's default and its mark of scaling. RSS profiles are described by the one named `default`."""
    angles = {"π/4": math.pi / 4, "3π/4": 3 * math.pi / 4}
    section = ""
    for line in (ROOT / "docs/configuration.md").read_text().splitlines():
        if heading := re.fullmatch(r"## `(\w+)`|### (RSS) profiles", line):
            section = heading[1] or "rss.profiles.default"
        elif row := re.fullmatch(r"\| `([\w.]+)` \| (\S+) ?([†‡]?) (?:\|[^|]*){3}\|", line):
            yield f"{section}.{row[1]}", angles.get(row[2]) or yaml.safe_load(row[2]), row[3]


@pytest.mark.parametrize("scale", [1, 0.25])
def test_the_configuration_page_has_every_key_with_its_default(client, scale):
    vehicle = {} if scale == 1 else {"front": 2.5 * scale, "rear": 0}
    with client.monitor(vehicle=vehicle) as monitor:
        in_force = dict(leaves(monitor.get_config()))
    in_force = {key: value for key, value in in_force.items() if not re.match(r"rss\.profiles\.(?!default)", key)}
    factors = {"†": scale, "‡": math.sqrt(scale)}
    expected = {key: value * factors[mark] if mark else value for key, value, mark in documented_defaults()}
    assert in_force == pytest.approx(expected | {f"vehicle.{key}": value for key, value in vehicle.items()})
