"""The rows of `docs/performance.md` that are timed from Python: `python_rows.py PYTHON_COST.py`.

That script has the scenes and the NumPy baseline. Its planner's call is timed again here, in other ways.
"""

import contextlib
import io
import json
import runpy
import sys
from types import SimpleNamespace
from typing import Any

import haltline

FIGURES = ["contact_time", "clearance", "progress"]
TIMES = "\N{MULTIPLICATION SIGN}"


class RankCall:
    """Stands in for a client and its monitor, to keep the arguments of the script's call of `rank`."""

    def monitor(self, **_: Any) -> Any:
        return contextlib.nullcontext(self)

    def check_candidates(self, *_: Any, **__: Any) -> None:
        pass

    def rank(self, candidates: haltline.Candidates, **scene: Any) -> Any:
        self.candidates, self.scene = candidates, scene
        return SimpleNamespace(contact_time=0.0)


def print_row(measure: str, ours: float, beside: str, theirs: float, most: float | None = None) -> None:
    target = "" if most is None else f"at most {most}{TIMES}: {'met' if ours / theirs <= most else '**missed**'}"
    print(f"| {measure} | {ours:.1f} ms | {beside}, {theirs:.1f} ms | {ours / theirs:.2f}{TIMES} | {target} |")


def main(path: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        script = runpy.run_path(path)
    cost, median_ms, call = json.loads(printed.getvalue()), script["median_ms"], RankCall()
    print(f"rank missed {cost['rank_missed']} of the contacts that NumPy found.", file=sys.stderr)
    print_row("`check_fleet` from Python, 200 vehicles", cost["check_fleet"], "one by one", cost["one_by_one"], 0.2)
    by_hand = "NumPy", script["planner"](call)["by_hand"]
    with haltline.serve() as server, server.connect() as client:

        def timed(method: str, score: Any, **config: Any) -> Any:
            with client.monitor(vehicle=script["CAR"], config=config) as monitor:
                return median_ms(lambda: getattr(monitor, method)(call.candidates, **call.scene, score=score))

        plain = timed("rank", False)
        print_row("`rank` from Python, 1,000 candidates", plain, *by_hand, 0.5)
        print_row("`rank` with contact time, clearance and progress", timed("rank", FIGURES), "without", plain, 2)
        print_row("`rank` with the response disabled", timed("rank", False, response={"enabled": False}), *by_hand)
        print_row("`score` with contact time", timed("score", "contact_time"), *by_hand)
        print_row("`score` with contact time, clearance and progress", timed("score", FIGURES), *by_hand)
        print_row("`score` with every figure", timed("score", True), *by_hand)


if __name__ == "__main__":
    main(sys.argv[1])
