#!/usr/bin/env python3
"""How good the answers are: Dunlin's algorithms beside pagmo's, at equal budgets on shifted and rotated functions.

    apt-get install libpagmo-dev libeigen3-dev libtbb-dev libboost-serialization-dev
    dotnet build src/Cli -c Release && bench/quality.py

Each case ranks the algorithms by their median over the trials. Values below 1e-8 count as solved, and tie.
It exits with 1 unless `auto` is ahead of all of pagmo's.

With --stream, Dunlin gets the functions from a quick `stream` program, so it treats them as simulations. With --release, an
earlier version is ranked beside pagmo too, in its own table, and the exit code is 1 if `auto` now ranks worse at any budget:

    bench/quality.py --stream --release PATH
"""
import argparse
import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from processes import BUILT, ENVIRONMENT

BOUNDS = {"sphere": 100, "step": 100, "elliptic": 100, "schwefel-1.2": 100, "schwefel-2.21": 100, "rosenbrock": 30,
          "rastrigin": 5.12, "ackley": 32, "griewank": 600}
BUDGETS = ["10x50", "30x100", "10x500", "30x1000", "10x10000"]  # variables, and evaluations for each
STREAM_BUDGETS = BUDGETS[-3:]
PEERS = ["pso", "sade", "de1220", "cmaes"]

SOLVED = 1e-8  # Lower values tie, so a trial through the store may stop here.
Scores = dict[str, float]  # by algorithm


@dataclass(frozen=True)
class Case:
    function: str
    dimension: int
    evaluations: int
    budget: str

    @property
    def name(self) -> str:
        return f"{self.function}-{self.budget}"

    @property
    def files(self) -> list[str]:
        return [f"{self.name}.shift", f"{self.name}.rotation"]

    def as_builtin(self) -> dict[str, object]:
        bound = BOUNDS[self.function]
        shift, rotation = self.files
        return {"name": self.name, "builtin": self.function, "dimension": self.dimension, "bounds": [-bound, bound],
                "shift": shift, "rotate": rotation, "stop": {"evaluations": self.evaluations}}

    def as_program(self, folder: Path) -> dict[str, object]:
        bound = BOUNDS[self.function]
        return {"name": self.name, "command": [str(folder / "pagmo"), "stream", self.function, *self.files], "mode": "stream",
                "variables": {"x": {"min": -bound, "max": bound, "count": self.dimension}},
                "stop": {"evaluations": self.evaluations, "target": SOLVED}}


def write_instance(folder: Path, name: str, dimension: int, bound: float, draw: random.Random) -> None:
    rows: list[list[float]] = []
    for _ in range(dimension):
        row = [draw.gauss(0, 1) for _ in range(dimension)]
        for earlier in rows:
            along = sum(a * b for a, b in zip(row, earlier))
            row = [a - along * b for a, b in zip(row, earlier)]
        rows.append([a / math.hypot(*row) for a in row])
    (folder / f"{name}.shift").write_text(" ".join(repr(draw.uniform(-0.8, 0.8) * bound) for _ in range(dimension)))
    (folder / f"{name}.rotation").write_text("\n".join(" ".join(map(repr, row)) for row in rows))


def write_cases(folder: Path, seed: int, budgets: list[str]) -> list[Case]:
    """Draws the cases of every budget, so that leaving some out does not change the others."""
    draw = random.Random(seed)
    cases = []
    for budget, (function, bound) in itertools.product(BUDGETS, BOUNDS.items()):
        dimension, each = map(int, budget.split("x"))
        case = Case(function, dimension, dimension * each, budget)
        write_instance(folder, case.name, dimension, bound, draw)
        cases.append(case)
    return [case for case in cases if case.budget in budgets]


def dunlin(program: Path, folder: Path, study: dict[str, object], *words: str) -> Any:
    (folder / "study.yaml").write_text(json.dumps(study))
    command = [str(program.resolve()), *words, "study.yaml", "--json"]
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{program} failed:\n{done.stderr[-2000:]}")
    return json.loads(done.stdout)


def check_same_function(program: Path, folder: Path, case: Case) -> None:
    """The stream program and pagmo's algorithms share their code, so this checks both against the built-in function."""
    point = str([index / case.dimension for index in range(case.dimension)])
    builtin = dunlin(program, folder, {"problem": case.as_builtin()}, "eval", "--at", point)["value"]
    outside = dunlin(program, folder, {"problem": case.as_program(folder)}, "eval", "--at", point)["value"]
    if not math.isclose(builtin, outside, rel_tol=1e-9):
        sys.exit(f"{case.function} is {builtin} in Dunlin and {outside} in pagmo, so they would not solve the same problem")


def pagmo_medians(folder: Path, case: Case, trials: int) -> Scores:
    medians = {}
    for peer in PEERS:
        words = [peer, case.function, case.dimension, BOUNDS[case.function], case.evaluations, trials, *case.files]
        bests = subprocess.check_output([folder / "pagmo", *map(str, words)], cwd=folder).split()
        medians[f"pagmo {peer}"] = statistics.median(map(float, bests))
    return medians


def dunlin_medians(program: Path, folder: Path, case: Case, options: argparse.Namespace) -> Scores:
    problem = case.as_program(folder) if options.stream else case.as_builtin()
    study = {"trials": options.trials, "problem": problem, "algorithms": ["auto", *options.also]}
    slots = ["--slots", str(options.slots)] if options.slots else []
    # A store for each case, as all of them together would take gigabytes.
    with tempfile.TemporaryDirectory(dir=folder) as out:
        results = dunlin(program, folder, study, "run", "--out", out, *slots)["results"]
    return {result["algorithm"]: result["summary"]["median"] for result in results}


def ranks(medians: dict[str, float]) -> dict[str, float]:
    values = [max(SOLVED, value) for value in medians.values()]
    return {name: sum(other < value for other in values) + (values.count(value) + 1) / 2 for name, value in zip(medians, values)}


def mean_ranks(rows: list[Scores]) -> Scores:
    return {algorithm: statistics.fmean(row[algorithm] for row in rows) for algorithm in rows[0]}


def standing(program: Path, folder: Path, pagmo: dict[Case, Scores], options: argparse.Namespace) -> dict[str, Scores]:
    """The mean ranks at each budget, and over `all`."""
    table = {case: ranks(medians | dunlin_medians(program, folder, case, options)) for case, medians in pagmo.items()}
    columns = {budget: mean_ranks([table[case] for case in table if case.budget == budget]) for budget in options.budgets}
    columns["all"] = mean_ranks(list(table.values()))
    return columns


def print_standing(title: str, columns: dict[str, Scores]) -> None:
    print(f"{title:14}" + "".join(f"{budget:>12}" for budget in columns))
    overall = columns["all"]
    for algorithm in sorted(overall, key=overall.__getitem__):
        print(f"{algorithm:14}" + "".join(f"{column[algorithm]:12.2f}" for column in columns.values()), flush=True)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1, help="of the shifts and rotations")
    parser.add_argument("--also", nargs="*", default=[], help="more of Dunlin's algorithms to rank")
    parser.add_argument("--budgets", nargs="+", choices=BUDGETS, help="by default all, or with --stream the three largest")
    parser.add_argument("--stream", action="store_true", help="evaluate through a stream program")
    parser.add_argument("--program", type=Path, default=BUILT, help="the dunlin command; by default the release build of src/Cli")
    parser.add_argument("--release", type=Path, help="an earlier dunlin command to compare with")
    parser.add_argument("--slots", type=int, help="by default the number of cores")
    options = parser.parse_args()
    for program in (options.program, options.release):
        if program and not program.is_file():
            parser.error(f"{program} does not exist")
    options.budgets = options.budgets or (STREAM_BUDGETS if options.stream else BUDGETS)
    return options


def main() -> int:
    options = read_options()
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as temporary:
        folder = Path(temporary)
        source = Path(__file__).resolve().with_name("pagmo_quality.cpp")
        subprocess.run(["g++", "-std=c++17", "-O2", "-I/usr/include/eigen3", source, "-o", folder / "pagmo",
                        "-lpagmo", "-lboost_serialization", "-ltbb"], check=True)
        cases = write_cases(folder, options.seed, options.budgets)
        for case in cases[:len(BOUNDS)]:
            check_same_function(options.program, folder, case)
        pagmo = {case: pagmo_medians(folder, case, options.trials) for case in cases}

        current = standing(options.program, folder, pagmo, options)
        print_standing("mean rank", current)
        if not options.release:
            return int(any(current["all"][f"pagmo {peer}"] <= current["all"]["auto"] for peer in PEERS))
        release = standing(options.release, folder, pagmo, options)

    print()
    print_standing("the release", release)
    worse = [budget for budget in options.budgets if current[budget]["auto"] > release[budget]["auto"]]
    if worse:
        print(f"\nauto ranks worse than the release's at {', '.join(worse)}")
    return int(bool(worse))


if __name__ == "__main__":
    sys.exit(main())
