"""Ranks methods, and prints Markdown tables and the targets that they are held to."""
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .dunlin import NAME


@dataclass(frozen=True)
class Target:
    wanted: str
    measured: str
    is_met: bool

    def __str__(self) -> str:
        return f"{'met   ' if self.is_met else 'MISSED'}  {self.wanted}: {self.measured}"


def mean_ranks(problems: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Each method's mean rank, best first, from each problem's scores. Less is better, and ties share their ranks."""
    ranks: dict[str, list[float]] = {method: [] for method in problems[0]}
    for scores in problems:
        ordered = sorted(scores.values())
        for method, score in scores.items():
            places = [place for place, other in enumerate(ordered, 1) if other == score]
            ranks[method].append(statistics.fmean(places))
    means = {method: statistics.fmean(each) for method, each in ranks.items()}
    return {method: means[method] for method in sorted(means, key=means.__getitem__)}


def rank_target(where: str, ranks: Mapping[str, float], may_tie: bool) -> Target:
    rival = next(method for method in ranks if method != NAME)
    is_met = ranks[NAME] <= ranks[rival] if may_tie else ranks[NAME] < ranks[rival]
    return Target(f"first in mean rank, {where}", f"{ranks[NAME]:.2f}, and {rival} has {ranks[rival]:.2f}", is_met)


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    rule = ["-" * width for width in widths]
    print(f"{title}\n")
    for row in [header, rule, *rows]:
        cells = (cell.ljust(width) for cell, width in zip(row, widths))
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def print_ranks(title: str, columns: Mapping[str, Mapping[str, float]]) -> None:
    """A method that a column lacks was not run there."""
    methods = dict.fromkeys(method for ranks in columns.values() for method in ranks)
    rows = []
    for method in methods:
        cells = [f"{ranks[method]:.2f}" if method in ranks else "" for ranks in columns.values()]
        rows.append([method, *cells])
    print_table(title, ["Method", *columns], rows)
