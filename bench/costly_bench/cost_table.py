"""The table `cost`: the CPU time of a proposal, beside that of Optuna's GP sampler.

Each tool also runs the same study with random proposals, and that time is taken off. This leaves out start-up, the store
and the simulator. Dunlin's figure still includes compiling its method just in time, spread over the trials.
"""
from dataclasses import dataclass

from .dunlin import NAME, Dunlin
from .problem import Problem
from .report import Target, print_table
from .suite_problems import PLAIN

PROBLEMS = [case.problem for case in PLAIN if case.problem.name in ("hartmann-6", "levy-10")]
BUDGET = 100
OPTUNA_TRIALS = 3
# Just past the sampler's ten random trials, so that it loads and calls all that it needs.
WARM_UP_BUDGET = 12
GREATEST_SHARE = 0.1
# One particle, so that its points go through the store one at a time too.
RANDOM_SEARCH = {"use": "random", "particles": 1}


@dataclass(frozen=True)
class Cost:
    """CPU seconds for each evaluation."""

    total: float
    baseline: float

    @property
    def proposal(self) -> float:
        return self.total - self.baseline

    def cells(self) -> list[str]:
        return [f"{1000 * seconds:.2f}" for seconds in (self.total, self.baseline, self.proposal)]


def dunlin_cost(dunlin: Dunlin, problem: Problem) -> Cost:
    baseline = dunlin.seconds(problem, BUDGET, algorithm=RANDOM_SEARCH)
    total = dunlin.seconds(problem, BUDGET, parallel=1)
    evaluations = dunlin.trials * BUDGET
    return Cost(total / evaluations, baseline / evaluations)


def optuna_cost(problem: Problem) -> Cost:
    from . import peers

    peers.run_optuna("gp", problem, WARM_UP_BUDGET, seed=0)
    baseline = peers.optuna_seconds("random", problem, BUDGET, OPTUNA_TRIALS)
    total = peers.optuna_seconds("gp", problem, BUDGET, OPTUNA_TRIALS)
    evaluations = OPTUNA_TRIALS * BUDGET
    return Cost(total / evaluations, baseline / evaluations)


def report(dunlin: Dunlin) -> list[Target]:
    rows = []
    targets = []
    for problem in PROBLEMS:
        own = dunlin_cost(dunlin, problem)
        optuna = optuna_cost(problem)
        rows.append([problem.name, NAME, *own.cells()])
        rows.append([problem.name, "optuna-gp", *optuna.cells()])
        share = own.proposal / optuna.proposal
        wanted = f"a proposal takes at most {GREATEST_SHARE} of the GP sampler's time on {problem.name}"
        if share > 0:
            targets.append(Target(wanted, f"{share:.3f}", share <= GREATEST_SHARE))
        else:
            targets.append(Target(wanted, "not measured, as random search took longer", is_met=False))
    header = ["Problem", "Method", "In all", "With random proposals", "The proposal"]
    print_table(f"CPU milliseconds for each of {BUDGET} evaluations", header, rows)
    return targets
