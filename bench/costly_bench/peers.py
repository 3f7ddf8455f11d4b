# mypy: disable-error-code="import"
"""Runs Optuna, pymoo and pycma. Nothing else imports them, and the type check runs without them."""
import math
import time
import warnings
from typing import Any

import cma
import numpy
import optuna
import pymoo
import scipy
import torch
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.core.variable import Choice, Integer, Real
from pymoo.problems.static import StaticProblem

from .problem import Outcome, Point, Problem, Variable

# pymoo's default population of 100 would spend a whole budget on its first generation.
PYMOO_POPULATION = 20
# The first step size, as a share of each range.
CMA_SIGMA = 0.25

torch.set_num_threads(1)
optuna.logging.set_verbosity(optuna.logging.ERROR)
warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)


def versions() -> dict[str, str]:
    return {module.__name__: str(module.__version__) for module in (optuna, pymoo, cma, numpy, scipy, torch)}


def suggest(trial: Any, name: str, variable: Variable) -> Any:
    if variable.choices:
        return trial.suggest_categorical(name, variable.choices)
    if variable.is_integer:
        return trial.suggest_int(name, int(variable.low), int(variable.high))
    return trial.suggest_float(name, variable.low, variable.high, step=variable.step, log=variable.is_log)


def run_optuna(sampler: str, problem: Problem, budget: int, seed: int) -> list[Outcome]:
    """Runs the sampler `tpe`, `gp` or `random` with its default settings, and gives every outcome in order."""
    outcomes: list[Outcome] = []

    def objective(trial: Any) -> list[float]:
        point = {name: suggest(trial, name, variable) for name, variable in problem.variables.items()}
        outcomes.append(problem.evaluate(point))
        return list(outcomes[-1].objectives)

    example = problem.sample(1)[0]
    settings: dict[str, object] = {"seed": seed}
    if example.constraints:
        settings["constraints_func"] = lambda trial: outcomes[trial.number].constraints
    samplers = {"tpe": optuna.samplers.TPESampler, "gp": optuna.samplers.GPSampler, "random": optuna.samplers.RandomSampler}
    study = optuna.create_study(sampler=samplers[sampler](**settings), directions=["minimize"] * len(example.objectives))
    study.optimize(objective, n_trials=budget)
    return outcomes


def optuna_seconds(sampler: str, problem: Problem, budget: int, trials: int) -> float:
    """The CPU time of some runs."""
    began = time.process_time()
    for seed in range(1, trials + 1):
        run_optuna(sampler, problem, budget, seed)
    return time.process_time() - began


def gene(variable: Variable) -> Any:
    """A discrete variable is the index of its level, and a continuous one is a share of its range."""
    if variable.is_continuous:
        return Real(bounds=(0, 1))
    count = len(variable.levels())
    if variable.choices:
        return Choice(options=list(range(count)))
    return Integer(bounds=(0, count - 1))


def decode(problem: Problem, genes: Any) -> Point:
    if problem.is_continuous:
        return problem.from_unit(genes.tolist())
    return {
        name: variable.from_unit(float(genes[name])) if variable.is_continuous else variable.levels()[int(genes[name])]
        for name, variable in problem.variables.items()
    }


def run_pymoo(problem: Problem, budget: int, seed: int) -> list[Outcome]:
    """Runs GA, MixedVariableGA or NSGA-II, whichever suits the problem, and gives every outcome in order."""
    example = problem.sample(1)[0]
    counts = {"n_obj": len(example.objectives), "n_ieq_constr": len(example.constraints)}
    if problem.is_continuous:
        space = PymooProblem(n_var=len(problem.variables), xl=0.0, xu=1.0, **counts)
        method = NSGA2 if problem.reference else GA
    else:
        space = PymooProblem(vars={name: gene(variable) for name, variable in problem.variables.items()}, **counts)
        method = MixedVariableGA
    algorithm = method(pop_size=PYMOO_POPULATION)
    algorithm.setup(space, termination=NoTermination(), seed=seed)

    outcomes: list[Outcome] = []
    while len(outcomes) < budget:
        population = algorithm.ask()
        generation = [problem.evaluate(decode(problem, individual.X)) for individual in population]
        objectives = numpy.array([outcome.objectives for outcome in generation])
        constraints = numpy.array([outcome.constraints for outcome in generation])
        Evaluator().eval(StaticProblem(space, F=objectives, G=constraints), population)
        algorithm.tell(infills=population)
        outcomes += generation
    return outcomes[:budget]


def run_pycma(problem: Problem, population: int, generations: int, seed: int) -> list[float]:
    """The best gap after each generation, until the problem is solved. A run that converges starts again at a random point."""
    draw = numpy.random.default_rng(seed)
    least_gap = problem.least_gap()
    best = math.inf
    gaps: list[float] = []
    strategy = None
    while len(gaps) < generations and best > least_gap:
        if strategy is None or strategy.stop():
            settings = {"popsize": population, "bounds": [0, 1], "seed": int(draw.integers(1, 2**31)), "verbose": -9}
            strategy = cma.CMAEvolutionStrategy(draw.random(len(problem.variables)), CMA_SIGMA, settings)
        points = strategy.ask()
        values = [problem.value(problem.from_unit(point.tolist())) for point in points]
        strategy.tell(points, values)
        best = min(best, problem.gap(min(values)))
        gaps.append(best)
    return gaps
