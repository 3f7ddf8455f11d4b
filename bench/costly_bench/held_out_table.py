"""The table `held-out`: Dunlin beside Optuna and pymoo, on problems that it was not tuned on."""
import math
import statistics
from collections.abc import Mapping

from . import peer_cache
from .dunlin import NAME, Dunlin, true_score
from .held_out_problems import HELD_OUT
from .problem import Problem
from .report import Target, mean_ranks, print_ranks, print_table, rank_target

# Medians that print alike tie.
FORMAT = ".6g"


def median_scores(dunlin: Dunlin, problem: Problem, budget: int) -> dict[str, float]:
    peers = peer_cache.scores(problem, budget)
    own = [true_score(problem, trial) for trial in dunlin.run(problem, budget, parallel=1)]
    medians = {method: statistics.median(scores) for method, scores in {NAME: own, **peers}.items()}
    return {method: float(format(median, FORMAT)) for method, median in medians.items()}


def cell(problem: Problem, score: float) -> str:
    if math.isinf(score):
        return "infeasible"
    return format(abs(score) if problem.reference else score, FORMAT)


def row(problem: Problem, medians: Mapping[str, float]) -> list[str]:
    least = min(medians.values())
    winners = [method for method, median in medians.items() if median == least]
    measure = "hypervolume" if problem.reference else "value"
    return [problem.name, measure, *(cell(problem, median) for median in medians.values()), ", ".join(winners)]


def report(dunlin: Dunlin) -> list[Target]:
    ranks = {}
    for budget in peer_cache.BUDGETS:
        medians = [median_scores(dunlin, problem, budget) for problem in HELD_OUT]
        rows = [row(problem, each) for problem, each in zip(HELD_OUT, medians)]
        title = f"Medians after {budget} evaluations. A lower value is better, and a higher hypervolume"
        print_table(title, ["Problem", "Measure", *medians[0], "Best"], rows)
        ranks[str(budget)] = mean_ranks(medians)
    print_ranks("Mean rank on the held-out problems, by evaluations", ranks)
    return [rank_target(f"held-out at {budget}", each, may_tie=False) for budget, each in ranks.items()]
