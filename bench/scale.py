#!/usr/bin/env python3
"""How CPU time, peak memory, the store and the time to resume grow when a study is ten times its usual size.

    dotnet build src/Cli -c Release && bench/scale.py

Each study runs to its end on one slot. An endless problem of the same size is then added and interrupted, so that the store holds the
finished trials and a checkpoint. The time to resume is the CPU time that the same command then takes until its search runs again.
The store counts its pages in use: its file also keeps the room of the checkpoint before, for the next.
Last comes the share of a run of 5,000 trials that is not spent in the search. It needs Linux.
"""
import contextlib
import json
import os
import signal
import sqlite3
import sys
import tempfile
import time
from dataclasses import astuple, dataclass, replace
from pathlib import Path

from processes import BUILT, search_seconds, started


@dataclass(frozen=True)
class Size:
    variables: int = 100
    particles: int = 100
    iterations: int = 10_000
    trials: int = 3


@dataclass(frozen=True)
class Cost:
    cpu: float
    search: float
    megabytes: float


def run(folder: Path, size: Size, until: signal.Signals | None = None) -> Cost:
    """Runs a study to its end. Given a signal, adds the endless problem and sends it once the search has run for a moment."""
    problem = {"builtin": "rastrigin", "dimension": size.variables}
    endless = [problem | {"name": "endless", "stop": {"iterations": 10**9}}] if until else []
    (folder / "study.yaml").write_text(json.dumps({"trials": size.trials, "problems": [problem, *endless], "stop": {"iterations": size.iterations},
                                                   "algorithm": {"use": "pso-cfa", "particles": size.particles}}))
    with started([str(BUILT), "run", "study.yaml", "--out", "out", "--slots", "1"], folder) as process:
        search, deadline, expected = 0.0, time.monotonic() + 900, {None: 0, signal.SIGINT: 130, signal.SIGKILL: -9}[until]
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if time.monotonic() > deadline:
                sys.exit(f"{size} did not end")
            search = max(search, search_seconds(process.pid))
            if until and search > 0.2:
                os.kill(process.pid, until)
                until = None
            time.sleep(0.05)
        process.returncode = os.waitstatus_to_exitcode(ended[1])
        if process.returncode != expected:
            sys.exit(f"{(folder / 'log').read_text()[-2000:]}{size} failed")
        return Cost(ended[2].ru_utime + ended[2].ru_stime, search, ended[2].ru_maxrss / 1024)


def measure(size: Size) -> list[float]:
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name:
        folder = Path(name)
        whole = run(folder, size)
        run(folder, size, until=signal.SIGINT)
        with contextlib.closing(sqlite3.connect(folder / "out/study.db")) as store:
            (stored,) = store.execute("SELECT (page_count - freelist_count) * page_size / 1048576.0 "
                                      "FROM pragma_page_count, pragma_freelist_count, pragma_page_size").fetchone()
        resumed = run(folder, size, until=signal.SIGKILL)
        return [whole.cpu, whole.search, whole.megabytes, stored, resumed.cpu - resumed.search]


def main() -> int:
    if not BUILT.is_file():
        sys.exit(f"there is no {BUILT}; run: dotnet build src/Cli -c Release")
    swarm, short, worst = Size(), Size(variables=30, particles=50, iterations=10, trials=10_000), 0.0
    usual = {size: measure(size) for size in (swarm, short)}
    print(f"{'':28}" + "".join(f"{title:>26}" for title in ("CPU s", "of it, the search", "peak MB", "store MB", "CPU s to resume")))
    for place, (name, size) in enumerate({"variables": swarm, "particles": swarm, "iterations": swarm, "trials": short}.items()):
        count = astuple(size)[place]
        pairs = list(zip(usual[size], measure(replace(size, **{name: 10 * count}))))
        cells = [f"{before:.2f} -> {after:.2f} x{after / before:.1f}" for before, after in pairs]
        print(f"{f'{name} {count:,} -> {10 * count:,}':28}" + "".join(f"{cell:>26}" for cell in cells), flush=True)
        worst = max(worst, *(after / before for before, after in pairs[:1] + pairs[2:]))

    with contextlib.ExitStack() as stack:
        smallest, whole = (run(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="dunlin-bench-"))), size)
                           for size in (Size(30, 50, 1, 1), Size(30, 50, 1000, 5000)))
    rest = whole.cpu - whole.search
    print(f"5,000 trials: {whole.cpu:.1f} CPU s, of which {rest:.1f} s ({rest / whole.cpu:.1%}) are outside the search. "
          f"The smallest study takes {smallest.cpu:.1f} s; the rest is {(rest - smallest.cpu + smallest.search) / whole.cpu:.1%}.")

    # The store grows in whole pages, so ten times the work may give a little more than ten times the bytes.
    return int(worst > 10.5)


if __name__ == "__main__":
    sys.exit(main())
