#!/usr/bin/env python3
"""What screening saves: the evaluations that it needs to reach the plain swarm's median result.

    dotnet build src/Cli -c Release && bench/screening.py

Both have the same budget, and so the same schedules. A trial that never reaches that result counts as endless.
The figures are counts, so they are the same on every machine.
"""
import argparse
import itertools
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from processes import BUILT, ENVIRONMENT

BUDGET, TARGET, TRIALS = 1000, 500, 21
SWARMS = ("pso-cfa", "hpsowm")
SHIFTS: dict[str, dict[str, object]] = {"": {}, "shifted-": {"shift": {"seed": 7}}}
PROBLEMS: dict[str, dict[str, object]] = {
    f"{prefix}{name}": {"name": f"{prefix}{name}", "builtin": name, "dimension": 10, **shift}
    for name, (prefix, shift) in itertools.product(("sphere", "rosenbrock", "ackley"), SHIFTS.items())
}


def run(dunlin: Path, seed: int, algorithm: dict[str, str], targets: dict[str, float]) -> dict[str, Any]:
    """Runs an algorithm on every problem, and gives the results by problem."""
    problems = [problem | {"stop": {"evaluations": BUDGET, "target": targets[name]} if targets else {"evaluations": BUDGET}}
                for name, problem in PROBLEMS.items()]
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
        Path(folder, "study.yaml").write_text(json.dumps({"seed": seed, "trials": TRIALS, "problems": problems, "algorithm": algorithm}))
        done = subprocess.run([dunlin, "run", "study.yaml", "--json"], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stderr[-2000:]}a run failed")
    return {result["problem"]: result for result in json.loads(done.stdout)["results"]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--dunlin", type=Path, default=BUILT, help="the command (default: the Release build)")
    parser.add_argument("--update", choices=("synchronous", "pipelined"), default="synchronous", help="of both swarms (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="of the studies (default: %(default)s)")
    options = parser.parse_args()
    if not options.dunlin.is_file():
        parser.error(f"there is no {options.dunlin}; run: dotnet build src/Cli -c Release")

    dunlin, most = options.dunlin.resolve(), 0.0
    for swarm in SWARMS:
        plain = {"use": swarm, "update": options.update}
        targets = {name: result["summary"]["median"] for name, result in run(dunlin, options.seed, plain, {}).items()}
        for name, result in run(dunlin, options.seed, {**plain, "surrogate": "screening"}, targets).items():
            needed = statistics.median(trial["evaluations"] if trial["value"] <= targets[name] else math.inf for trial in result["trials"])
            most = max(most, needed)
            print(f"{swarm:8}{name:19} plain median {targets[name]:<10.4g} screened, after {needed:.0f} evaluations", flush=True)
    print(f"Screening needs at most {most:.0f} of {BUDGET} evaluations (target {TARGET}).")
    return int(most > TARGET)


if __name__ == "__main__":
    sys.exit(main())
