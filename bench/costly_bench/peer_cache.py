"""The peers' results on the held-out and parallel tables. They are slow to compute, so peers.json keeps them."""
import functools
import hashlib
import json
import math
import sys
from pathlib import Path
from typing import Any

from .held_out_problems import HELD_OUT
from .problem import Problem
from .suite_problems import PLAIN

PATH = Path(__file__).with_name("peers.json")
BUDGETS = (100, 300)
SEEDS = range(1, 8)
# The GP sampler is slow, so it gets less.
GP_BUDGET = 100
GP_SEEDS = range(1, 4)
CMA_POPULATION = 256
CMA_GENERATIONS = 100

PARALLEL_PROBLEMS = [case.problem for case in PLAIN] + [each for each in HELD_OUT if each.is_continuous and not each.reference]


def fingerprint(problem: Problem) -> str:
    """Changes when the problem does. It is rounded, as the last bits depend on the platform's mathematics library."""
    numbers = [problem.optimum or 0, *(problem.reference or ())]
    for outcome in problem.sample(5):
        numbers += [*outcome.objectives, *outcome.constraints]
    text = " ".join(f"{number:.6g}" for number in numbers)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@functools.cache
def read() -> Any:
    return json.loads(PATH.read_text())


def entry(table: str, problem: Problem) -> Any:
    found = read()[table].get(problem.name)
    if found is None or found["fingerprint"] != fingerprint(problem):
        sys.exit(f"{PATH.name} has no results for {problem.name} as it is now; add --rerun-peers")
    return found


def scores(problem: Problem, budget: int) -> dict[str, list[float]]:
    """Each peer's `Problem.score` for each seed."""
    by_peer = entry("held-out", problem)[str(budget)]
    return {peer: [math.inf if score is None else score for score in stored] for peer, stored in by_peer.items()}


def pycma_gaps(problem: Problem) -> list[list[float]]:
    """For each seed, pycma's best gap after each generation."""
    gaps: list[list[float]] = entry("parallel", problem)["pycma"]
    return gaps


def rounded(number: float, digits: int) -> float | None:
    """JSON has no infinity, so a run with no feasible point is null."""
    return float(f"{number:.{digits}g}") if math.isfinite(number) else None


def held_out_entry(problem: Problem) -> dict[str, object]:
    from . import peers

    print(f"Running Optuna and pymoo on {problem.name}", file=sys.stderr)
    # None of them plans by its budget, so the start of a long run is a short run.
    runs = {
        "optuna-tpe": [peers.run_optuna("tpe", problem, max(BUDGETS), seed) for seed in SEEDS],
        "optuna-gp": [peers.run_optuna("gp", problem, GP_BUDGET, seed) for seed in GP_SEEDS],
        "pymoo": [peers.run_pymoo(problem, max(BUDGETS), seed) for seed in SEEDS],
    }
    result: dict[str, object] = {"fingerprint": fingerprint(problem)}
    for budget in BUDGETS:
        long_enough = [peer for peer in runs if len(runs[peer][0]) >= budget]
        result[str(budget)] = {peer: [rounded(problem.score(run[:budget]), 10) for run in runs[peer]] for peer in long_enough}
    return result


def parallel_entry(problem: Problem) -> dict[str, object]:
    from . import peers

    print(f"Running pycma on {problem.name}", file=sys.stderr)
    runs = [peers.run_pycma(problem, CMA_POPULATION, CMA_GENERATIONS, seed) for seed in SEEDS]
    return {"fingerprint": fingerprint(problem), "pycma": [[rounded(gap, 7) for gap in run] for run in runs]}


def to_json(value: object, depth: int) -> str:
    """Gives each key a line down to a depth, so that a problem's results are one line of a diff."""
    if depth == 0 or not isinstance(value, dict):
        return json.dumps(value)
    lines = [f"{json.dumps(key)}: {to_json(each, depth - 1)}" for key, each in value.items()]
    return "{\n" + ",\n".join(lines) + "\n}"


def recompute() -> None:
    from . import peers

    cache = {
        "versions": peers.versions(),
        "seeds": {"optuna-tpe": list(SEEDS), "optuna-gp": list(GP_SEEDS), "pymoo": list(SEEDS), "pycma": list(SEEDS)},
        "populations": {"pymoo": peers.PYMOO_POPULATION, "pycma": CMA_POPULATION},
        "held-out": {problem.name: held_out_entry(problem) for problem in HELD_OUT},
        "parallel": {problem.name: parallel_entry(problem) for problem in PARALLEL_PROBLEMS},
    }
    PATH.write_text(to_json(cache, depth=2) + "\n")
