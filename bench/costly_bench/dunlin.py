"""Runs Dunlin on a test problem, as a user with a simulator would."""
import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from processes import ENVIRONMENT

from .problem import Problem

NAME = "dunlin"
BENCH = Path(__file__).resolve().parent.parent


def in_study(problem: Problem) -> dict[str, object]:
    keys: dict[str, object] = {
        "name": problem.name,
        "command": [sys.executable, "-S", "-m", "costly_bench.simulator", problem.name],
        "mode": "stream",
        "variables": {name: variable.in_study() for name, variable in problem.variables.items()},
    }
    if problem.reference:
        keys["objectives"] = [{"name": "f1"}, {"name": "f2"}]
    if problem.noise:
        keys["noisy"] = True
    return keys


def true_score(problem: Problem, trial: Any) -> float:
    """The `Problem.score` of a trial's answer. It is evaluated again, so neither noise nor Dunlin's own report counts."""
    members = trial["front"] if problem.reference else [trial]
    return problem.score([problem.evaluate(member["x"]) for member in members if member["x"]])


def evaluations_to_target(trial: Any) -> float:
    return float(trial["evaluations"]) if trial["stopped"] == "target" else math.inf


@dataclass(frozen=True)
class Dunlin:
    program: Path
    trials: int
    slots: int

    def run(self, problem: Problem, budget: int, target: float | None = None, **study_keys: object) -> list[Any]:
        """Runs a study from an empty store, and gives the trials of its result.json."""
        stop: dict[str, float] = {"evaluations": budget}
        if target is not None:
            stop["target"] = target
        study = {"problem": in_study(problem), "trials": self.trials, "stop": stop, **study_keys}
        # Each slot has its own simulator, and two of them would give a repeated point the same noise.
        slots = 1 if problem.noise else self.slots
        command = [str(self.program), "run", "study.yaml", "--json", "--slots", str(slots)]
        environment = {**ENVIRONMENT, "PYTHONPATH": str(BENCH)}
        with tempfile.TemporaryDirectory(prefix="dunlin-bench-") as folder:
            Path(folder, "study.yaml").write_text(json.dumps(study))
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"dunlin failed on {problem.name}:\n{done.stderr[-2000:]}")
        trials: list[Any] = json.loads(done.stdout)["results"][0]["trials"]
        return trials

    def seconds(self, problem: Problem, budget: int, **study_keys: object) -> float:
        """The CPU time of a study, in all threads."""
        before = os.times()
        self.run(problem, budget, None, **study_keys)
        after = os.times()
        return (after.children_user - before.children_user) + (after.children_system - before.children_system)
