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
import statistics
import sys
import tempfile
import time
from pathlib import Path

from processes import BUILT, cluster, started

TARGET = 0.85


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
