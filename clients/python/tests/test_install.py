"""The package, installed outside the checkout, runs the scene in its README."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from conftest import missing
from scenes import ROOT

PACKAGE = ROOT / "clients/python"


def wheel(folder):
    # `build` makes the wheel from the source archive, so both are tried.
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, PACKAGE], check=True)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        missing("this is not a git checkout")
    return f"git+{ROOT.as_uri()}#subdirectory=clients/python"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_client_runs_a_scene(source, binary, tmp_path):
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", site, source(tmp_path)], check=True)
    scene = re.search(r"```python\n(.*?)```", (PACKAGE / "README.md").read_text(), re.DOTALL)[1]
    printed = subprocess.check_output(
        [sys.executable, "-c", f"{scene}print(haltline.__file__)"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site), "HALTLINE_BIN": binary},
        text=True,
    )
    assert printed.startswith("0.00 s: stop")
    assert printed.splitlines()[-1] == str(site / "haltline/__init__.py")
    assert (site / "haltline/py.typed").exists()


def test_the_package_with_the_server_needs_what_the_client_alone_does():
    tomllib = pytest.importorskip("tomllib")
    whole, client = (tomllib.loads((folder / "pyproject.toml").read_text())["project"] for folder in (ROOT, PACKAGE))
    for key in ("name", "requires-python", "dependencies", "optional-dependencies"):
        assert whole[key] == client[key]
    assert client["version"] == tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
