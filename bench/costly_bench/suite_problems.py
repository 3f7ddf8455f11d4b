"""The reference suite, read from suite.json with its peers' recorded results."""
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import CodeType
from typing import Any

from .problem import Outcome, Point, Problem, Variable

FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "exp", "sqrt", "pi", "e")}


@dataclass(frozen=True)
class Case:
    problem: Problem
    medians: Mapping[str, Mapping[str, float | None]]

    def peers(self, budget: int) -> dict[str, float]:
        """Each peer's median value. It is infinite if most of the peer's runs found no feasible point."""
        return {peer: math.inf if median is None else median for peer, median in self.medians[str(budget)].items()}


def read_variable(written: Any) -> Variable:
    if isinstance(written, list):
        return Variable(*written)
    return Variable(written["min"], written["max"], is_integer=written.get("type") == "integer", step=written.get("step"))


def read_formula(formula: str) -> CodeType:
    code: CodeType = compile(formula.replace("^", "**"), "suite.json", "eval")
    return code


def read_case(entry: Any) -> Case:
    objective = read_formula(entry["formula"])
    constraints = [read_formula(formula) for formula in entry.get("constraints", [])]

    def evaluate(point: Point) -> Outcome:
        scope = {**FUNCTIONS, **point}
        return Outcome([eval(objective, scope)], [eval(constraint, scope) for constraint in constraints])

    variables = {name: read_variable(written) for name, written in entry["variables"].items()}
    problem = Problem(entry["name"], variables, evaluate, entry["optimum"], noise=entry.get("noise", 0))
    return Case(problem, entry["peers"])


SUITE = json.loads(Path(__file__).with_name("suite.json").read_text())
PLAIN = [read_case(entry) for entry in SUITE["plain"]]
CONSTRAINED = [read_case(entry) for entry in SUITE["constrained"]]
NOISY = [read_case(entry) for entry in SUITE["noisy"]]
