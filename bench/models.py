#!/usr/bin/env python3
"""The CPU time of one evaluation of each physical model, on one core.

    dotnet build src/Cli -c Release && bench/models.py [MATPOWER_CASE]

Each model runs at two budgets, and the difference is divided, so that start-up cancels out. The search stays near the
model's known point, where every power flow converges and every contingency is simulated.
"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import BUILT, ENVIRONMENT


def milliseconds(problem: dict[str, str], evaluations: int) -> float:
    seconds = []
    for budget in (evaluations // 5, evaluations + evaluations // 5):
        study = {"problem": problem, "algorithm": {"use": "nelder-mead", "step": 0.001}, "stop": {"evaluations": budget}}
        with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
            Path(folder, "study.yaml").write_text(json.dumps(study))
            before = sum(os.times()[2:4])
            subprocess.run([BUILT, "run", "study.yaml", "--slots", "1"], cwd=folder, env=ENVIRONMENT, check=True, capture_output=True)
            seconds.append(sum(os.times()[2:4]) - before)
    return 1000 * (seconds[1] - seconds[0]) / evaluations


def main() -> None:
    grid = milliseconds({"builtin": "secure-power-flow", "case": "new-england-39"}, 10_000)
    print(f"39 buses, two contingencies: {grid:.2f} ms (target 1)")
    print(f"Engine: {milliseconds({'builtin': 'engine'}, 4000):.2f} ms (target 2)")
    for case in sys.argv[1:]:
        print(f"volt-var on {case}: {milliseconds({'builtin': 'volt-var', 'case': str(Path(case).resolve())}, 20_000):.2f} ms")


if __name__ == "__main__":
    main()
