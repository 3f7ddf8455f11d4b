#!/usr/bin/env python3
"""What a cluster costs: two one-slot members against two independent one-slot runs, side by side.

    dotnet build src/Cli -c Release && bench/cluster.py

Both do the same trials on the same cores, so the ratio of their rates holds on any machine with two idle cores.
The members are started and warmed up first. So that this is no advantage, each side's time is that of `dunlin run`
less that of the same command on an empty study.
"""
import argparse
import contextlib
import json
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

TARGET = 0.85
BUILT = Path(__file__).resolve().parent.parent / "src/Cli/bin/Release/net10.0/dunlin"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("DUNLIN_")}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextlib.contextmanager
def postgres() -> Iterator[str]:
    """Runs an empty PostgreSQL with its default durability, and gives its URL."""
    pg_ctl = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
    if pg_ctl is None:
        sys.exit("PostgreSQL is not installed; on Debian, run: apt-get install postgresql")
    user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
        def control(*words: str) -> None:
            subprocess.run([pg_ctl, "--silent", "-D", "data", *words], user=user, cwd=folder, check=True)

        if user:
            shutil.chown(folder, user)
        port = free_port()
        control("initdb", "-o", "-U dunlin -A trust")
        control("start", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            yield f"postgres://dunlin:unused@127.0.0.1:{port}/postgres"
        finally:
            control("stop", "-m", "immediate")


@contextlib.contextmanager
def started(command: list[str], folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    with open(folder / "log", "ab") as log, \
            subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=log) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def cluster(dunlin: str, folder: Path) -> Iterator[str]:
    """Runs a seed and a node with a slot each, and gives the seed's URL."""
    address, http = (f"127.0.0.1:{free_port()}" for _ in range(2))
    with postgres() as store, contextlib.ExitStack() as members:
        for verb, *options in (["seed", "--listen", address, "--http", http], ["node"]):
            healthy = Path(tempfile.mkdtemp(dir=folder)) / "healthy"
            common = ["--join", address, "--store", store, "--slots", "1", "--health-file", str(healthy)]
            member = members.enter_context(started([dunlin, verb, *options, *common], folder))
            deadline = time.monotonic() + 120
            while not healthy.exists():
                if member.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"{(folder / 'log').read_text()[-2000:]}the {verb} did not start")
                time.sleep(0.1)
        yield f"http://{http}"


def seconds(dunlin: str, folder: Path, copies: int, trials: int, iterations: int, *options: str) -> float:
    """How long some copies of a study take, all started at once."""
    study = {"trials": trials, "problem": {"builtin": "rastrigin", "dimension": 100}, "algorithm": "hpsowm",
             "stop": {"iterations": iterations}}
    (folder / "study.yaml").write_text(json.dumps(study))
    begun = time.monotonic()
    with contextlib.ExitStack() as stack:
        runs = [stack.enter_context(started([dunlin, "run", "study.yaml", "--out", tempfile.mkdtemp(dir=folder), *options], folder))
                for _ in range(copies)]
        if any(run.wait(3600) for run in runs):
            sys.exit(f"{(folder / 'log').read_text()[-2000:]}a run failed")
    return time.monotonic() - begun


def working_seconds(dunlin: str, folder: Path, copies: int, trials: int, iterations: int, *options: str) -> float:
    return seconds(dunlin, folder, copies, trials, iterations, *options) - seconds(dunlin, folder, copies, 1, 1, *options)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--dunlin", type=Path, default=BUILT, help="the command (default: the Release build)")
    parser.add_argument("--trials", type=int, default=100, help="for each slot (default: %(default)s)")
    parser.add_argument("--iterations", type=int, default=40_000, help="of each trial (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=3, help="the median counts (default: %(default)s)")
    options = parser.parse_args()
    if min(options.trials, options.iterations, options.rounds) < 1:
        parser.error("--trials, --iterations and --rounds must be at least 1")
    if not options.dunlin.is_file():
        parser.error(f"there is no {options.dunlin}; run: dotnet build src/Cli -c Release")

    dunlin, trials, ratios = str(options.dunlin.resolve()), options.trials, []
    with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as name:
        folder = Path(name)
        for _ in range(options.rounds):
            # No member runs meanwhile, so what idle members cost counts against the cluster alone.
            apart = working_seconds(dunlin, folder, 2, trials, options.iterations, "--slots", "1")
            with cluster(dunlin, folder) as url:
                seconds(dunlin, folder, 1, 8, options.iterations + 1, "--cluster", url)
                together = working_seconds(dunlin, folder, 1, 2 * trials, options.iterations, "--cluster", url)
            ratios.append(apart / together)
            print(f"{2 * trials} trials: independent runs {apart:.1f} s, cluster {together:.1f} s, {ratios[-1]:.1%}", flush=True)
    ratio = statistics.median(ratios)
    print(f"The cluster works at {ratio:.1%} of the rate of independent runs (target {TARGET:.0%}).")
    return int(ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
