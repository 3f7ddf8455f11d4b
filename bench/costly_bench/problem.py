"""A test problem, in the one form that Dunlin and every peer are given."""
import math
import random
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Point = Mapping[str, Any]


@dataclass(frozen=True)
class Variable:
    low: float = 0
    high: float = 0
    is_integer: bool = False
    step: float | None = None
    is_log: bool = False
    choices: tuple[str | float, ...] = ()

    @property
    def is_continuous(self) -> bool:
        return not (self.is_integer or self.step or self.choices)

    def in_study(self) -> dict[str, object]:
        if self.choices:
            return {"choices": self.choices}
        keys: dict[str, object] = {"min": self.low, "max": self.high}
        if self.is_integer:
            keys["type"] = "integer"
        if self.step:
            keys["step"] = self.step
        if self.is_log:
            keys["scale"] = "log"
        return keys

    def levels(self) -> Sequence[str | float]:
        """Every value of a variable that is not continuous."""
        if self.choices:
            return self.choices
        step = self.step or 1
        steps = round((self.high - self.low) / step)
        return [self.low + index * step for index in range(steps + 1)]

    def from_unit(self, share: float) -> str | float:
        """The value at a share, from 0 to 1, of the range."""
        if not self.is_continuous:
            levels = self.levels()
            return levels[min(int(share * len(levels)), len(levels) - 1)]
        if self.is_log:
            return self.low * math.pow(self.high / self.low, share)
        return self.low + share * (self.high - self.low)


@dataclass(frozen=True)
class Outcome:
    """Objectives are minimised, and each constraint is met at or below 0."""

    objectives: Sequence[float]
    constraints: Sequence[float] = ()

    @property
    def is_feasible(self) -> bool:
        return all(constraint <= 0 for constraint in self.constraints)


@dataclass(frozen=True)
class Problem:
    name: str
    variables: Mapping[str, Variable]
    evaluate: Callable[[Point], Outcome]
    optimum: float | None = None
    reference: tuple[float, float] | None = None  # Of the hypervolume. Only a problem with two objectives has one.
    noise: float = 0  # The standard deviation that the simulator adds. `evaluate` gives the true value.

    @property
    def is_continuous(self) -> bool:
        return all(variable.is_continuous for variable in self.variables.values())

    def from_unit(self, shares: Sequence[float]) -> Point:
        return {name: variable.from_unit(share) for (name, variable), share in zip(self.variables.items(), shares)}

    def value(self, point: Point) -> float:
        return self.evaluate(point).objectives[0]

    def gap(self, value: float) -> float:
        if self.optimum is None:
            raise ValueError(f"{self.name} has no known optimum")
        return value - self.optimum

    def sample(self, count: int) -> list[Outcome]:
        """The outcomes of uniformly random points, which are the same at every call."""
        draw = random.Random(0)
        points = (self.from_unit([draw.random() for _ in self.variables]) for _ in range(count))
        return [self.evaluate(point) for point in points]

    def least_gap(self) -> float:
        """The gap at which the problem counts as solved: a millionth of a random point's median gap."""
        values = [outcome.objectives[0] for outcome in self.sample(1001)]
        return 1e-6 * self.gap(statistics.median(values))

    def score(self, outcomes: Sequence[Outcome]) -> float:
        """The best feasible value, or for two objectives the negated hypervolume, so that less is always better."""
        feasible = [outcome.objectives for outcome in outcomes if outcome.is_feasible]
        if self.reference:
            return -hypervolume(feasible, self.reference)
        return min((objectives[0] for objectives in feasible), default=math.inf)


def hypervolume(points: Sequence[Sequence[float]], reference: tuple[float, float]) -> float:
    """The area that the points dominate, up to the reference point."""
    right, ceiling = reference
    area = 0.0
    for first, second in sorted(points, key=list):
        if first < right and second < ceiling:
            area += (right - first) * (ceiling - second)
            ceiling = second
    return area
