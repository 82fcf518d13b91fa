#!/usr/bin/env python3
"""Makes the manual's pictures: frames of real reports, as Chromium shows them.

It needs `pip install . highway-env`, and `chromium` or another browser that HALTLINE_CHROMIUM names.
"""

import argparse
import base64
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import haltline

DOCS = Path(__file__).resolve().parent.parent / "docs"
PATIENCE = 60.0  # s


class Picture(NamedTuple):
    file: str
    report: str
    run: int
    frame: int
    # The title of a finding that the frame must have, so that a change of the checks cannot empty a picture unseen.
    finding: str
    window: tuple[int, int] = (1240, 660)
    part: str = "main"
    click: str = ""


PICTURES = [
    Picture("report.png", "demo", 0, 50, "Response: keep clear", (1400, 900), "body"),
    Picture("pictures/highway.png", "highway", 0, 40, "RSS: too close ahead", (1400, 800), "body"),
    Picture("pictures/rss.png", "demo", 0, 175, "RSS: too close ahead"),
    Picture("pictures/static-collision.png", "demo", 1, 62, "Static collision: track bound"),
    Picture("pictures/dynamic-obstacle-stop.png", "demo", 2, 38, "Dynamic obstacle stop: immediate path"),
    Picture("pictures/out-of-lane.png", "demo", 3, 60, "Out of lane: lane overlap"),
    Picture("pictures/response.png", "demo", 0, 50, "Response: keep clear", (1240, 890), "main, aside"),
    Picture("pictures/prediction.png", "fork", 0, 0, "RSS: collision", click="#objects .chip"),
]


def write_fork_report(page: Path) -> None:
    """A car, sent as a box alone, may go straight on or turn across the ego's lane."""

    def lanelet(name: str, poses: list[tuple[float, float, float]]) -> haltline.Lanelet:
        left, right = ([(x - w * math.sin(yaw), y + w * math.cos(yaw)) for x, y, yaw in poses] for w in (1.8, -1.8))
        return haltline.Lanelet(name, left, right)

    angles = [math.pi / 2 * step / 16 for step in range(17)]
    turn = [(48 - 10 * math.sin(angle), -6.4 + 10 * math.cos(angle), math.pi + angle) for angle in angles]
    lanelets = [
        lanelet("east", [(-40, 0, 0), (140, 0, 0)]),
        lanelet("approach", [(140, 3.6, math.pi), (48, 3.6, math.pi)]),
        lanelet("onward", [(48, 3.6, math.pi), (-40, 3.6, math.pi)]),
        lanelet("turn", [*turn, (38, -60, 1.5 * math.pi)]),
    ]
    car = haltline.Object("car", x=60, y=3.6, yaw=math.pi, velocity=5, length=4.5, width=1.8)
    with haltline.serve() as server, server.connect().monitor(map=haltline.Map(lanelets=lanelets), report=page) as ego:
        ego.check(time=0, trajectory=[(5, 0), (75, 0)], speed=9, objects=[car])


class Browser:
    """Headless Chromium, driven over its DevTools pipe."""

    def __init__(self, folder: Path) -> None:
        # The pipe is descriptors 3 and 4. The sandbox does not work for root, and no host name resolves.
        script = """exec "$0" --headless --no-sandbox --disable-gpu --disable-background-networking --hide-scrollbars \
            --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile \
            --remote-debugging-pipe 3<&0 4>&1 &>/dev/null"""
        command = ["bash", "-c", script, os.environ.get("HALTLINE_CHROMIUM", "chromium")]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder)
        self._session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)

    def call(self, method: str, **params: Any) -> Any:
        assert self._process.stdin
        assert self._process.stdout
        self._process.stdin.write(json.dumps({"id": 1, "method": method, "params": params, **self._session}).encode())
        self._process.stdin.write(b"\0")
        self._process.stdin.flush()
        message = bytearray()
        while byte := self._process.stdout.read(1):
            if byte != b"\0":
                message += byte
            elif "id" in (answer := json.loads(message)):
                return answer["result"]
            else:
                message.clear()
        raise SystemExit("error: Chromium did not start, or has ended")

    def evaluate(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def text(self, selector: str) -> str:
        return self.evaluate(f"document.querySelector({selector!r})?.textContent") or ""

    def open(self, page: Path, run: int, frame: int, window: tuple[int, int]) -> None:
        width, height = window
        self.call("Page.navigate", url="about:blank")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.call("Page.navigate", url=f"{page.as_uri()}#run={run}&frame={frame}")
        deadline = time.monotonic() + PATIENCE
        while f"frame {frame} of" not in self.text("#clock"):
            if time.monotonic() > deadline:
                raise SystemExit(f"error: {page.name} does not show frame {frame}")
            time.sleep(0.05)

    def png_of(self, selector: str) -> bytes:
        boxes = self.evaluate(
            f"[...document.querySelectorAll({selector!r})].map(it => it.getBoundingClientRect().toJSON())"
        )
        x, y = (min(box[side] for box in boxes) for side in ("left", "top"))
        right, bottom = (max(box[side] for box in boxes) for side in ("right", "bottom"))
        clip = {"x": x, "y": y, "width": right - x, "height": bottom - y, "scale": 1}
        return base64.b64decode(self.call("Page.captureScreenshot", clip=clip)["data"])

    def close(self) -> None:
        """Chromium quits when its pipe closes."""
        self._process.communicate()


def take(picture: Picture, browser: Browser, reports: Path) -> bytes:
    browser.open(reports / f"{picture.report}.html", picture.run, picture.frame, picture.window)
    if picture.finding not in browser.text("#findings"):
        raise SystemExit(f"error: {picture.file}: frame {picture.frame} has no {picture.finding!r}; choose another")
    if picture.click:
        browser.evaluate(f"document.querySelector({picture.click!r}).click()")
    if picture.part != "body":
        browser.evaluate("for (const it of document.querySelectorAll('#layers, #zoom')) it.remove()")
    return browser.png_of(picture.part)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DOCS)
    folder = parser.parse_args().folder
    (folder / "pictures").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        reports = Path(name)
        demo = [os.environ.get("HALTLINE_BIN", "haltline"), "demo", "--report", str(reports / "demo.html")]
        subprocess.run(demo, check=True, stdout=subprocess.DEVNULL)
        guide = re.findall(r"```python\n(.*?)```", (DOCS / "guide.md").read_text(), re.DOTALL)
        subprocess.run([sys.executable, "-c", guide[-1]], check=True, cwd=reports, stdout=subprocess.DEVNULL)
        write_fork_report(reports / "fork.html")
        browser = Browser(reports)
        try:
            for picture in PICTURES:
                (folder / picture.file).write_bytes(take(picture, browser, reports))
                print(folder / picture.file)
        finally:
            browser.close()


if __name__ == "__main__":
    main()
