#!/usr/bin/env python3
"""The speed of the whole command beside pagmo's and PySwarms', and of its other paths beside its fastest.

    apt-get install g++ libpagmo-dev libeigen3-dev libtbb-dev python3-pyswarms
    dotnet build src/Cli -c Release && bench/speed.py

Every swarm has 50 particles of 30 variables and makes 1,000 iterations. Dunlin's time includes start-up, actors, the store and the
report; the others' is that of their loop alone. Each figure is the median of the rounds, and each ratio is taken within a round.
It fails if a target is missed. It needs Linux and an idle machine with two cores or more.
"""
import argparse
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from processes import BUILT, ENVIRONMENT, started

HERE = Path(__file__).resolve().parent
BOUNDS = {"rastrigin": 5.12, "ackley": 32, "griewank": 600, "rosenbrock": 30}
NUMBERS = range(1, 31)
SQUARES = " + ".join(f"x{n}^2" for n in NUMBERS)
WAVES = " + ".join(f"cos(2*pi*x{n})" for n in NUMBERS)
FORMULAS = {
    "rastrigin": f"300 + {SQUARES} - 10*({WAVES})",
    "ackley": f"20 + e - 20*exp(-0.2*sqrt(({SQUARES})/30)) - exp(({WAVES})/30)",
    "griewank": f"1 + ({SQUARES})/4000 - " + "*".join(f"cos(x{n}/sqrt({n}))" for n in NUMBERS),
    "rosenbrock": " + ".join(f"100*(x{n + 1} - x{n}^2)^2 + (x{n} - 1)^2" for n in NUMBERS[:-1]),
}
SMALLEST: dict[str, object] = {"problem": {"formula": "(1 - x)^2 + 100*(y - x^2)^2", "variables": {"x": [-2, 2], "y": [-2, 2]}}}
TIMES_PAGMO = 25 if "avx512f" in Path("/proc/cpuinfo").read_text() else 15


def swarms(function: str, trials: int, algorithm: str = "pso-cfa", as_formula: bool = False) -> dict[str, object]:
    variables: object = {"x": {"count": 30, "min": -BOUNDS[function], "max": BOUNDS[function]}}
    problem: object = {"formula": FORMULAS[function], "variables": variables} if as_formula else {"builtin": function, "dimension": 30}
    return {"trials": trials, "problem": problem, "algorithm": {"use": algorithm, "particles": 50}, "stop": {"iterations": 1000}}


def run(study: dict[str, object], slots: int = 1, copies: int = 1) -> tuple[int, float, float]:
    """Runs copies of a study side by side, and gives their evaluations, CPU seconds and seconds on the clock."""
    with contextlib.ExitStack() as stack:
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="dunlin-bench-"))) for _ in range(copies)]
        for folder in folders:
            (folder / "study.yaml").write_text(json.dumps(study))
        cpu, clock = sum(os.times()[2:4]), time.monotonic()
        command = [str(BUILT), "run", "study.yaml", "--out", "out", "--slots", str(slots)]
        for process, folder in [(stack.enter_context(started(command, folder)), folder) for folder in folders]:
            if process.wait():
                sys.exit((folder / "log").read_text())
        cpu, clock = sum(os.times()[2:4]) - cpu, time.monotonic() - clock
        results = (json.loads((folder / "out/result.json").read_text())["results"][0] for folder in folders)
        evaluations = sum(trial["evaluations"] for result in results for trial in result["trials"])
    return evaluations, cpu, clock


def rate(study: dict[str, object]) -> float:
    evaluations, cpu, _ = run(study)
    return evaluations / cpu


def one_round(folder: Path, trials: int) -> Iterator[tuple[str, str, float]]:
    def peer(*command: object) -> float:
        return float(subprocess.check_output(list(map(str, command)), cwd=folder, env=ENVIRONMENT | {"OMP_NUM_THREADS": "1"}))

    for function, bound in BOUNDS.items():
        own = rate(swarms(function, trials))
        yield "million evaluations a CPU second", function, own / 1e6
        yield "times pagmo", function, own / peer(folder / "pagmo", function)
        yield "times PySwarms", function, own / peer("/usr/bin/python3", HERE / "pyswarms_speed.py", function, bound)
        yield "hpsowm over pso-cfa", function, rate(swarms(function, trials, "hpsowm")) / own
        yield "formula over built-in", function, rate(swarms(function, trials, as_formula=True)) / own

    # In both orders, as a shared machine's speed drifts by more than the 5% that is at stake.
    for order in ((1, 2), (2, 1)):
        clock = {slots: run(swarms("rastrigin", slots * trials), slots, copies=2 // slots)[2] for slots in order}
        yield "two slots over two runs", "rastrigin", clock[1] / clock[2]
    for _ in range(5):
        yield "seconds for the smallest study", "rosenbrock", run(SMALLEST)[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=5000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    measured: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
        subprocess.run(["g++", "-std=c++17", "-O2", "-I/usr/include/eigen3", HERE / "pagmo_speed.cpp", "-o", Path(folder, "pagmo"),
                        "-lpagmo", "-lboost_serialization", "-ltbb"], check=True)
        for _ in range(options.rounds):
            for figure, function, value in one_round(Path(folder), options.trials):
                measured[figure][function].append(value)

    table = {figure: {function: statistics.median(values) for function, values in row.items()} for figure, row in measured.items()}
    print(f"{'':34}" + "".join(f"{name:>12}" for name in [*BOUNDS, "geometric"]))
    for figure, row in table.items():
        cells = [row.get(function) for function in BOUNDS] + [statistics.geometric_mean(row.values())]
        print(f"{figure:34}" + "".join(" " * 12 if cell is None else f"{cell:12.2f}" for cell in cells))
    targets = {
        f"{TIMES_PAGMO} times pagmo": statistics.geometric_mean(table["times pagmo"].values()) >= TIMES_PAGMO,
        "hpsowm at 70%": min(table["hpsowm over pso-cfa"].values()) >= 0.7,
        "formulas at half": min(table["formula over built-in"].values()) >= 0.5,
        "two slots at 95%": min(table["two slots over two runs"].values()) >= 0.95,
        "the smallest study in 2 s": max(table["seconds for the smallest study"].values()) <= 2,
    }
    for target, holds in targets.items():
        print(f"{'holds' if holds else 'MISSED':8}{target}")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
