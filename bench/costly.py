#!/usr/bin/env python3
"""How far Dunlin gets with few evaluations of a costly simulator, beside other optimisers. It exits with 1 if a target is missed.

    dotnet build src/Cli -c Release && bench/costly.py suite held-out parallel

    suite     Gaps and mean ranks on the reference suite: plain, with constraints, and under noise
    held-out  Problems that Dunlin was not tuned on, beside Optuna and pymoo; some are mixed, and two have two objectives
    parallel  The rounds that 1 to 256 points at a time need to reach a gap, beside pycma
    cost      The CPU time of a proposal, beside Optuna's GP sampler

The peers' results are kept in costly_bench/suite.json and costly_bench/peers.json. Only `cost` and --rerun-peers need the
peers themselves. conda-forge's pymoo requires a pycma that fails with NumPy 2, so NumPy is pinned:

    micromamba create -p DIR -c conda-forge optuna pymoo cma scipy pytorch-cpu "numpy<2"
    DIR/bin/python bench/costly.py
"""
import argparse
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import Path

from costly_bench import cost_table, held_out_table, parallel_table, peer_cache, suite_table
from costly_bench.dunlin import Dunlin
from costly_bench.report import Target
from processes import BUILT

TABLES = ["suite", "held-out", "parallel", "cost"]


def read_options() -> argparse.Namespace:
    widths = list(parallel_table.MOST_ROUNDS)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", default=TABLES, help="by default, all")
    parser.add_argument("--program", type=Path, default=BUILT, help="the dunlin command; by default the release build of src/Cli")
    parser.add_argument("--trials", type=int, default=7, help="of Dunlin on each problem (default: %(default)s)")
    parser.add_argument("--slots", type=int, default=1, help="changes no result (default: %(default)s)")
    parser.add_argument("--widths", type=int, nargs="+", choices=widths, default=widths, help="the values of W in `parallel`, besides 1")
    parser.add_argument("--rerun-peers", action="store_true", help="compute peers.json again first")
    options = parser.parse_args()
    for table in options.tables:
        if table not in TABLES:
            parser.error(f"there is no table {table}; choose from {', '.join(TABLES)}")
    if not options.program.is_file():
        parser.error(f"{options.program} does not exist; build it, or give --program")
    return options


def load_peers() -> None:
    """Fails before any long work if a peer is missing."""
    # Idle threads of linear algebra would count as the peers' CPU time. The libraries read these as they load.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    try:
        importlib.import_module("costly_bench.peers")
    except ModuleNotFoundError as error:
        sys.exit(f"`cost` and --rerun-peers need {error.name}, which this Python lacks; --help says how to install the peers")


def main() -> int:
    options = read_options()
    if options.rerun_peers or "cost" in options.tables:
        load_peers()
    if options.rerun_peers:
        peer_cache.recompute()

    dunlin = Dunlin(options.program.resolve(), options.trials, options.slots)
    reports: dict[str, Callable[[], list[Target]]] = {
        "suite": lambda: suite_table.report(dunlin),
        "held-out": lambda: held_out_table.report(dunlin),
        "parallel": lambda: parallel_table.report(dunlin, options.widths),
        "cost": lambda: cost_table.report(dunlin),
    }
    targets = [target for table in options.tables for target in reports[table]()]
    for target in targets:
        print(target)
    return 0 if all(target.is_met for target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
