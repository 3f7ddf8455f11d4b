#!/usr/bin/env python3
"""How busy Dunlin keeps its slots with simulators that sleep, and how many trivial evaluations it stores a second.

    dotnet build src/Cli -c Release && bench/simulations.py

The simulators log their own times. The first and the last round of evaluations, in which slots must idle, are left out.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import BUILT, ENVIRONMENT, cluster

SLEEPER = """
import json, random, sys, time
for line in sys.stdin:
    point, began = json.loads(line), time.time()
    time.sleep(random.Random(line).uniform(float(sys.argv[2]), float(sys.argv[3])))
    with open(sys.argv[1], "a") as log:
        log.write(f"{began} {time.time()}\\n")
    print(point["x"] ** 2 + point["y"] ** 2, flush=True)
"""
TRIVIAL = """
import sys, time
for number, line in enumerate(sys.stdin, 1):
    print(len(line), flush=True)
    if number % 500 == 0:
        with open(sys.argv[1], "a") as log:
            log.write(f"{time.time()} 500\\n")
"""


def run(script: str, arguments: list[str], algorithm: dict[str, object], iterations: int, *options: str) -> list[list[float]]:
    """Runs a study of a stream program, and gives the lines of its log."""
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name:
        folder = Path(name)
        problem = {"command": [sys.executable, "-S", "simulator.py", str(folder / "log"), *arguments], "mode": "stream", "cache": False,
                   "variables": {"x": [-5, 5], "y": [-5, 5]}}
        study = {"problem": problem, "algorithm": {"use": "pso-cfa"} | algorithm, "stop": {"iterations": iterations}}
        (folder / "simulator.py").write_text(script)
        (folder / "study.yaml").write_text(json.dumps(study))
        subprocess.run([BUILT, "run", "study.yaml", *options], cwd=folder, env=ENVIRONMENT, check=True, capture_output=True, timeout=900)
        return sorted([float(word) for word in line.split()] for line in (folder / "log").read_text().splitlines())


def busy(spans: list[list[float]], slots: int, particles: int) -> float:
    first, last = spans[particles][0], spans[-particles][0]
    return sum(max(0.0, min(ended, last) - max(began, first)) for began, ended in spans) / slots / (last - first)


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name, cluster(str(BUILT), Path(name), nodes=3, slots=32) as url:
        even = busy(run(SLEEPER, ["1", "1"], {"particles": 128}, 20, "--cluster", url), 128, 128)
    barrier, pipelined = (busy(run(SLEEPER, ["0.2", "1.8"], {"particles": 48, "update": update}, 15, "--slots", "32"), 32, 48)
                          for update in ("synchronous", "pipelined"))
    marks = run(TRIVIAL, [], {"particles": 40}, 2500)
    rate = sum(count for _, count in marks[1:]) / (marks[-1][0] - marks[0][0])
    print(f"4 members of 32 slots, 1 s each: {even:.1%} busy (target 90%)")
    print(f"48 particles on 32 slots, 0.2 to 1.8 s each: {pipelined:.1%} busy pipelined (target 85%), {barrier:.1%} with a barrier")
    print(f"A trivial stream program: {rate:,.0f} stored evaluations a second (target 5,000)")
    return int(even < 0.9 or pipelined < 0.85 or rate < 5000)


if __name__ == "__main__":
    sys.exit(main())
