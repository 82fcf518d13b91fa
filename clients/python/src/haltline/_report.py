"""A live run's report: the frames are spooled as a recording, which `haltline check` turns into the page."""

from __future__ import annotations

import os
import weakref
from pathlib import Path

from ._errors import HaltlineError, InvalidInputError, naming
from ._spool import Spool


class Report:
    """Writes the page at `finish`, or else when it is dropped or the program ends."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        with naming("report"):
            page = Path(path).expanduser().absolute()
        # Said now, and not after a long run.
        if page.suffix.lower() not in (".html", ".htm") or page.is_dir() or not os.access(page.parent, os.W_OK):
            raise InvalidInputError(f"report: must be an .html file in a folder that can be written, got {page}")
        spool = Spool(page.stem)
        self.set_up, self.add = spool.set_up, spool.add
        self.finish = weakref.finalize(self, _write_page, spool, page)


def _write_page(spool: Spool, page: Path) -> None:
    if os.getpid() != spool.owner:
        return
    if spool.frames and (cause := spool.check(f"--report={page}")) is not None:
        spool.close()
        raise HaltlineError(f"report: {cause} (the recording is kept in {spool.path})")
    spool.remove()
