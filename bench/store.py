#!/usr/bin/env python3
"""The store of evaluations: its rate beside another build's, and how its costs grow from 100,000 evaluations to a million.

    git worktree add ../dunlin-first-release bcc8e36
    dotnet build ../dunlin-first-release/src/Cli -c Release
    dotnet build src/Cli -c Release && bench/store.py ../dunlin-first-release/src/Cli/bin/Release/net10.0/dunlin

Build both with the same options. The builds take turns, and the median of the rounds' ratios counts. Rates come from the
simulator's own log, so they leave out start-up and the report. Those of a cluster are for `run --cluster` with one seed and
PostgreSQL on this machine.

For growth, a run is interrupted once it has made that many simulations. The same command is then timed until its first new
simulation, and run again to its end, a few evaluations later, which writes the report. It needs Linux.
"""
import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from processes import BUILT, ENVIRONMENT, cluster, started

LEAST_RATE = 0.9
MOST_GROWTH = 2.0
MARK_EVERY = 500
PATIENCE_SECONDS = 3600

# It logs the time after every so many replies, and stalls at the point whose number is in the file `stall`.
SIMULATOR = f"""
import pathlib, sys, time
folder = pathlib.Path(sys.argv[1])
stall = int((folder / "stall").read_text())
for number, line in enumerate(sys.stdin, 1):
    if number == stall:
        (folder / "stalled").touch()
        time.sleep({PATIENCE_SECONDS})
    print(len(line), flush=True)
    if number % {MARK_EVERY} == 0:
        with open(folder / "marks", "a") as marks:
            marks.write(f"{{time.time()}}\\n")
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Growth:
    run: Cost
    resume: Cost
    finish: Cost
    export: Cost
    store_megabytes: float

    @property
    def peak(self) -> float:
        return max(self.run.megabytes, self.finish.megabytes)


class Study:
    """A study of the trivial simulator in a folder of its own."""

    def __init__(self, dunlin: Path, folder: Path, evaluations: int, cache: bool) -> None:
        self.dunlin = str(dunlin)
        self.folder = folder
        self.evaluations = evaluations
        problem = {"command": [sys.executable, "-S", "simulator.py", str(folder)], "mode": "stream", "cache": cache,
                   "variables": {"x": [-5, 5], "y": [-5, 5]}}

        # A random search never repeats a point, so every evaluation is simulated and stored, with the cache on too.
        study = {"problem": problem, "algorithm": "random", "stop": {"evaluations": evaluations}}
        (folder / "simulator.py").write_text(SIMULATOR)
        (folder / "study.yaml").write_text(json.dumps(study))

    def run(self, *options: str) -> Cost:
        (self.folder / "stall").write_text("0")
        began = time.monotonic()
        with started(self.run_command(*options), self.folder) as process:
            return self.cost_of(process, began, exit_code=0)

    def run_until(self, simulation: int, stop: signal.Signals) -> Cost:
        """Runs on one slot, and sends a signal when this command's simulation of that number begins."""
        (self.folder / "stall").write_text(str(simulation))
        stalled = self.folder / "stalled"
        stalled.unlink(missing_ok=True)
        began = time.monotonic()
        with started(self.run_command("--slots", "1"), self.folder) as process:
            while not stalled.exists():
                if process.poll() is not None or time.monotonic() > began + PATIENCE_SECONDS:
                    sys.exit(f"{self.log()}the run did not reach simulation {simulation:,}")
                time.sleep(0.01)
            os.kill(process.pid, stop)
            return self.cost_of(process, began, exit_code=130 if stop == signal.SIGINT else -stop)

    def export(self) -> Cost:
        """Exports the evaluations, and checks that none is missing."""
        table = self.folder / "evaluations.csv"
        command = [self.dunlin, "export", "out", "--format", "evaluations"]
        began = time.monotonic()
        with table.open("wb") as output, subprocess.Popen(command, cwd=self.folder, env=ENVIRONMENT, stdout=output) as process:
            cost = self.cost_of(process, began, exit_code=0)
        with table.open("rb") as lines:
            rows = sum(1 for _ in lines) - 1
        if rows != self.evaluations:
            sys.exit(f"{self.dunlin} stored {rows:,} of {self.evaluations:,} evaluations")
        return cost

    def run_command(self, *options: str) -> list[str]:
        return [self.dunlin, "run", "study.yaml", "--out", "out", *options]

    def cost_of(self, process: subprocess.Popen[bytes], began: float, exit_code: int) -> Cost:
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if time.monotonic() > began + PATIENCE_SECONDS:
                process.kill()
            time.sleep(0.01)
        _, status, usage = ended
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != exit_code:
            sys.exit(f"{self.log()}{self.dunlin} ended with exit code {process.returncode}")
        return Cost(time.monotonic() - began, usage.ru_maxrss / 1024)

    def log(self) -> str:
        return (self.folder / "log").read_text()[-2000:]


def rate(dunlin: Path, evaluations: int, cache: bool, on_cluster: bool) -> float:
    """Stored evaluations a second."""
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name:
        study = Study(dunlin, Path(name), evaluations, cache)
        if on_cluster:
            with cluster(str(dunlin), study.folder, nodes=0, slots=os.cpu_count() or 1) as url:
                study.run("--cluster", url)
        else:
            study.run()
        study.export()
        marks = sorted(map(float, (study.folder / "marks").read_text().split()))

    # The slots reach their first marks together, and the code is still being compiled then.
    steady = marks[len(marks) // 5:]
    return MARK_EVERY * (len(steady) - 1) / (steady[-1] - steady[0])


def keeps_up(other: Path, evaluations: int, rounds: int, cache: bool, on_cluster: bool) -> bool:
    title = f"{'PostgreSQL' if on_cluster else 'SQLite'}, cache {'on' if cache else 'off'}"
    ratios = []
    for turn in range(rounds):
        # Neither build always goes first.
        builds = [("this", BUILT), ("other", other)]
        if turn % 2:
            builds.reverse()
        rates = {which: rate(dunlin, evaluations, cache, on_cluster) for which, dunlin in builds}
        ratios.append(rates["this"] / rates["other"])
        print(f"{title}: this build stores {rates['this']:,.0f} evaluations a second, the other {rates['other']:,.0f}, {ratios[-1]:.0%}", flush=True)
    ratio = statistics.median(ratios)
    print(f"With {title}, this build works at {ratio:.1%} of the other's rate (target {LEAST_RATE:.0%}).", flush=True)
    return ratio >= LEAST_RATE


def growth(evaluations: int) -> Growth:
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name:
        study = Study(BUILT, Path(name), evaluations + MARK_EVERY, cache=True)
        run = study.run_until(evaluations + 1, signal.SIGINT)
        resume = study.run_until(1, signal.SIGKILL)
        finish = study.run("--slots", "1")
        store_bytes = sum(file.stat().st_size for file in study.folder.glob("out/study.db*"))
        return Growth(run, resume, finish, study.export(), store_bytes / 2**20)


def stays_bounded(evaluations: int) -> bool:
    small = growth(evaluations)
    large = growth(10 * evaluations)

    def show(what: str, before: float, after: float) -> None:
        print(f"{what:48}{before:12,.1f}{after:12,.1f}{f'x{after / before:.2f}':>9}")

    print(f"{'Stored evaluations':48}{evaluations:12,}{10 * evaluations:12,}")
    show("The store, MB", small.store_megabytes, large.store_megabytes)
    for step, before, after in [("The run until its interruption", small.run, large.run),
                                ("Resuming, until a new simulation", small.resume, large.resume),
                                ("Resuming, to the end and the report", small.finish, large.finish),
                                ("The export", small.export, large.export)]:
        show(f"{step}, s", before.seconds, after.seconds)
        show(f"{step}, peak MB", before.megabytes, after.megabytes)
    ratio = large.peak / small.peak
    print(f"Ten times the evaluations take {ratio:.2f} times the peak memory to run and finish (target at most {MOST_GROWTH:.0f}).")
    return ratio <= MOST_GROWTH


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path, help="the command of the build to compare with")
    parser.add_argument("--evaluations", type=int, default=100_000,
                        help="of each run for the rate, and of the smaller run for growth (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=5, help="for each rate (default: %(default)s)")
    parser.add_argument("--only", choices=["rate", "cluster-rate", "growth"], help="leave out the other parts")
    options = parser.parse_args()
    least_evaluations = 5 * MARK_EVERY * (os.cpu_count() or 1)
    if options.evaluations < least_evaluations or options.rounds < 1:
        parser.error(f"--evaluations must be at least {least_evaluations}, and --rounds at least 1")
    for dunlin in (BUILT, options.other):
        if not dunlin.is_file():
            parser.error(f"there is no {dunlin}; --help says how to build it")

    # A background job inherits an ignored SIGINT, and would pass that on to the run that it has to interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    passed = []
    for part, on_cluster in [("rate", False), ("cluster-rate", True)]:
        if options.only in (None, part):
            passed += [keeps_up(options.other.resolve(), options.evaluations, options.rounds, cache, on_cluster) for cache in (True, False)]
    if options.only in (None, "growth"):
        passed.append(stays_bounded(options.evaluations))
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
