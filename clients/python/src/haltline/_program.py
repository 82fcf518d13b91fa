"""Finds the `haltline` program."""

from __future__ import annotations

import os
import shutil
from importlib import metadata
from pathlib import Path

from ._errors import HaltlineError, naming

_FILE = "haltline.exe" if os.name == "nt" else "haltline"


def find_program(given: str | os.PathLike[str] | None = None) -> str:
    """The one given, else `HALTLINE_BIN`, else the one that came with this package, else the one on the path."""
    with naming("binary"):
        name = os.fspath(given or os.environ.get("HALTLINE_BIN") or _installed() or "haltline")
    program = shutil.which(name)
    if program is None:
        advice = "install the package that holds the server, put haltline on the path, or set HALTLINE_BIN"
        raise HaltlineError(f"cannot find the program {name}: {advice}")
    return os.path.abspath(program)


def _installed() -> Path | None:
    site = Path(__file__).parents[1]
    for package in metadata.distributions(name="haltline", path=[str(site)]):
        for file in package.files or ():
            if file.name == _FILE:
                # `pip install --target` moves the program after it has written down its place.
                places = [site / "bin" / _FILE, Path(os.path.normpath(site / file))]
                return next((place for place in places if place.is_file()), None)
    return None
