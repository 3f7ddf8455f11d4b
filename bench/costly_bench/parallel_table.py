"""The table `parallel`: how many rounds of W evaluations `parallel: W` needs to reach a given gap.

A problem's gap is the median that `parallel: 1` has after 100 evaluations, plus a millionth of a random point's median gap.
The first term keeps it within reach on rugged problems, and the second keeps the last digits of a converged search out of it.
The trials that set the gap have their own seed, so that their luck is not counted again for W = 1.

A trial's rounds are its evaluations over W, rounded up. A trial that reaches its limit counts against Dunlin in every
ratio: as endless in the numerator, and as the limit in the denominator.
"""
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from . import peer_cache
from .dunlin import Dunlin, evaluations_to_target, true_score
from .peer_cache import CMA_GENERATIONS, CMA_POPULATION, PARALLEL_PROBLEMS
from .problem import Problem
from .report import Target, print_table

CALIBRATION_BUDGET = 100
CALIBRATION_SEED = 2
# For each W, the rounds after which a trial is given up.
MOST_ROUNDS = {1: 500, 4: 250, 16: 125, 64: 100, CMA_POPULATION: CMA_GENERATIONS}
GREATEST_SHARE_AT_16 = 0.25


@dataclass(frozen=True)
class Effort:
    """The medians of what one problem's gap takes. They are infinite if it was not reached."""

    problem: Problem
    gap: float
    evaluations: Mapping[int, float]
    rounds: Mapping[int, float]
    pycma_rounds: float

    def share_of_rounds(self, width: int) -> float:
        return self.rounds[width] / min(self.rounds[1], MOST_ROUNDS[1])

    def factor_of_evaluations(self, width: int) -> float:
        return self.evaluations[width] / min(self.evaluations[1], MOST_ROUNDS[1])

    def over_pycma(self) -> float:
        return self.rounds[CMA_POPULATION] / min(self.pycma_rounds, CMA_GENERATIONS)


def gap_to_reach(dunlin: Dunlin, problem: Problem) -> float:
    trials = dunlin.run(problem, CALIBRATION_BUDGET, parallel=1, seed=CALIBRATION_SEED)
    median = statistics.median(true_score(problem, trial) for trial in trials)
    return max(problem.gap(median), 0) + problem.least_gap()


def rounds_of(evaluations: float, width: int) -> float:
    return math.ceil(evaluations / width) if math.isfinite(evaluations) else math.inf


def first_generation_within(gap: float, gaps: Sequence[float]) -> float:
    return next((generation for generation, best in enumerate(gaps, 1) if best <= gap), math.inf)


def measure(dunlin: Dunlin, problem: Problem, widths: Sequence[int]) -> Effort:
    pycma_runs = peer_cache.pycma_gaps(problem)
    gap = gap_to_reach(dunlin, problem)
    target = (problem.optimum or 0) + gap
    evaluations = {}
    rounds = {}
    for width in widths:
        trials = dunlin.run(problem, width * MOST_ROUNDS[width], target, parallel=width)
        counts = [evaluations_to_target(trial) for trial in trials]
        evaluations[width] = statistics.median(counts)
        rounds[width] = statistics.median(rounds_of(count, width) for count in counts)
    pycma_rounds = statistics.median(first_generation_within(gap, gaps) for gaps in pycma_runs)
    return Effort(problem, gap, evaluations, rounds, pycma_rounds)


def rounds_cell(rounds: float, limit: int) -> str:
    return f"{rounds:g}" if math.isfinite(rounds) else f"> {limit}"


def ratio_cell(ratio: float) -> str:
    return f"{ratio:.3g}" if math.isfinite(ratio) else "not reached"


def print_rounds(efforts: Sequence[Effort], widths: Sequence[int]) -> None:
    rows = []
    for effort in efforts:
        cells = [rounds_cell(effort.rounds[width], MOST_ROUNDS[width]) for width in widths]
        rows.append([effort.problem.name, f"{effort.gap:.2e}", *cells, rounds_cell(effort.pycma_rounds, CMA_GENERATIONS)])
    header = ["Problem", "Gap", *(f"W = {width}" for width in widths), f"pycma, {CMA_POPULATION}"]
    print_table("Median rounds to reach the gap", header, rows)


def print_factors(efforts: Sequence[Effort], widths: Sequence[int]) -> None:
    rows = []
    for effort in efforts:
        rows.append([effort.problem.name, *(ratio_cell(effort.factor_of_evaluations(width)) for width in widths)])
    print_table("Median evaluations to reach the gap, over those of W = 1", ["Problem", *(f"W = {width}" for width in widths)], rows)


def report(dunlin: Dunlin, chosen_widths: Sequence[int]) -> list[Target]:
    widths = sorted({1, *chosen_widths})
    efforts = [measure(dunlin, problem, widths) for problem in PARALLEL_PROBLEMS]
    print_rounds(efforts, widths)
    print_factors(efforts, widths)

    shares = {width: statistics.median(effort.share_of_rounds(width) for effort in efforts) for width in widths}
    factors = {width: statistics.median(effort.factor_of_evaluations(width) for effort in efforts) for width in widths}
    rows = [[str(width), ratio_cell(shares[width]), ratio_cell(factors[width])] for width in widths]
    print_table("Over W = 1, in the median over the problems", ["W", "Rounds", "Evaluations"], rows)

    targets = []
    if 16 in widths:
        wanted = f"W = 16 needs at most {GREATEST_SHARE_AT_16} of the rounds of W = 1"
        targets.append(Target(wanted, ratio_cell(shares[16]), shares[16] <= GREATEST_SHARE_AT_16))
    if CMA_POPULATION in widths:
        ratio = statistics.median(effort.over_pycma() for effort in efforts)
        wanted = f"W = {CMA_POPULATION} needs no more rounds than pycma (a ratio of at most 1)"
        targets.append(Target(wanted, ratio_cell(ratio), ratio <= 1))
    return targets
