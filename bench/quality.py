#!/usr/bin/env python3
"""How good the answers are: Dunlin's algorithms beside pagmo's, at equal budgets on shifted and rotated functions.

    apt-get install libpagmo-dev libeigen3-dev libtbb-dev
    dotnet build src/Cli -c Release && bench/quality.py

Each case ranks the algorithms by their median over the trials. Values below 1e-8 count as solved, and tie.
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
from pathlib import Path
from typing import Any

from processes import BUILT, ENVIRONMENT

BOUNDS = {"sphere": 100, "step": 100, "elliptic": 100, "schwefel-1.2": 100, "schwefel-2.21": 100, "rosenbrock": 30,
          "rastrigin": 5.12, "ackley": 32, "griewank": 600}
BUDGETS = [(10, 50), (30, 100), (10, 500), (30, 1000), (10, 10_000)]  # variables, and evaluations for each
PEERS = ["pso", "sade", "de1220", "cmaes"]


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


def dunlin(folder: Path, study: dict[str, object], *words: str) -> Any:
    (folder / "study.yaml").write_text(json.dumps(study))
    return json.loads(subprocess.check_output([BUILT, *words, "study.yaml", "--json"], cwd=folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL))


def ranks(medians: dict[str, float]) -> dict[str, float]:
    values = [max(1e-8, value) for value in medians.values()]
    return {name: sum(other < value for other in values) + (values.count(value) + 1) / 2 for name, value in zip(medians, values)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1, help="of the shifts and rotations")
    parser.add_argument("--also", nargs="*", default=[], help="more of Dunlin's algorithms to rank")
    options = parser.parse_args()
    draw, table = random.Random(options.seed), {}
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as temporary:
        folder, source = Path(temporary), Path(__file__).resolve().with_name("pagmo_quality.cpp")
        subprocess.run(["g++", "-std=c++17", "-O2", "-I/usr/include/eigen3", source, "-o", folder / "pagmo",
                        "-lpagmo", "-lboost_serialization", "-ltbb"], check=True)
        problems, medians = [], {}
        for (dimension, each), (function, bound) in itertools.product(BUDGETS, BOUNDS.items()):
            name = f"{function}-{dimension}-{each}"
            write_instance(folder, name, dimension, bound, draw)
            problems.append({"name": name, "builtin": function, "dimension": dimension, "bounds": [-bound, bound], "shift": f"{name}.shift",
                             "rotate": f"{name}.rotation", "stop": {"evaluations": dimension * each}})
            for peer in PEERS:
                words = [peer, function, dimension, bound, dimension * each, options.trials, f"{name}.shift", f"{name}.rotation"]
                origin, *bests = map(float, subprocess.check_output([folder / "pagmo", *map(str, words)], cwd=folder).split())
                medians[name, f"pagmo {peer}"] = statistics.median(bests)
            if (dimension, each) == BUDGETS[0]:
                own = dunlin(folder, {"problem": problems[-1]}, "eval", "--at", str([0] * dimension))["value"]
                if not math.isclose(own, origin, rel_tol=1e-9):
                    sys.exit(f"{function} is {own} in Dunlin and {origin} in pagmo, so they would not solve the same problem")
        for result in dunlin(folder, {"trials": options.trials, "problems": problems, "algorithms": ["auto", *options.also]}, "run")["results"]:
            medians[result["problem"], result["algorithm"]] = result["summary"]["median"]

    for case in (str(problem["name"]) for problem in problems):
        table[case] = ranks({algorithm: median for (name, algorithm), median in medians.items() if name == case})
    print(f"{'mean rank':14}" + "".join(f"{f'{dimension} x {each}':>12}" for dimension, each in BUDGETS) + f"{'all':>8}")
    overall = {algorithm: statistics.fmean(row[algorithm] for row in table.values()) for algorithm in next(iter(table.values()))}
    for algorithm in sorted(overall, key=overall.__getitem__):
        columns = (statistics.fmean(table[f"{function}-{dimension}-{each}"][algorithm] for function in BOUNDS) for dimension, each in BUDGETS)
        print(f"{algorithm:14}" + "".join(f"{rank:12.2f}" for rank in columns) + f"{overall[algorithm]:8.2f}")
    return int(any(overall[f"pagmo {peer}"] <= overall["auto"] for peer in PEERS))


if __name__ == "__main__":
    sys.exit(main())
