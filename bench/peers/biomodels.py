"""Times libRoadRunner at its defaults: loading each SBML file that is named, and simulating it.

A model that it cannot run is left out.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import roadrunner

from peers.peer import report_on

END, ROWS = 100, 101


def least(do: Callable[[], object], prepare: Callable[[], object], seconds: float) -> float:
    """The least processor time of a call, among as many as fit into that time."""
    times: list[float] = []
    while sum(times) < seconds and len(times) < 100:
        prepare()
        began = time.process_time()
        do()
        times.append(time.process_time() - began)
    return min(times)


def time_model(path: Path) -> None:
    loaded: list[roadrunner.RoadRunner] = []
    load = least(lambda: loaded.append(roadrunner.RoadRunner(str(path))), loaded.clear, 0.1)
    simulate = least(lambda: loaded[0].simulate(0, END, ROWS), loaded[0].resetAll, 0.05)
    report_on(path.name, "load", 0, load)
    report_on(path.name, "simulate", 0, simulate)


def main() -> None:
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    # Or a second load would find the first one's machine code.
    roadrunner.Config.setValue(roadrunner.Config.LOADSBMLOPTIONS_RECOMPILE, True)
    for name in sys.argv[1:]:
        try:
            time_model(Path(name))
        except RuntimeError as error:
            print(f"{name}: {error}", file=sys.stderr)


if __name__ == "__main__":
    main()
