"""The table `suite`: Dunlin among the peers' recorded results on the reference suite."""
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .dunlin import NAME, Dunlin, true_score
from .report import Target, mean_ranks, print_ranks, print_table, rank_target
from .suite_problems import CONSTRAINED, NOISY, PLAIN, Case

# Smaller gaps count as solved, and tie.
LEAST_GAP = 1e-6
LEAST_RELATIVE_GAP = 1e-4
# A relative gap is a share of the optimum, or of this if the optimum is nearer to 0.
LEAST_SCALE = 1e-3
# Stands for an infeasible median in a ratio of gaps.
GREATEST_GAP = 1e9

LEAST_FEASIBLE_SHARE = 0.95
GREATEST_BIAS = 0.3


@dataclass(frozen=True)
class Setting:
    name: str
    cases: Sequence[Case]
    budget: int
    study_keys: Mapping[str, Any]
    is_relative: bool = False


WITH_CONSTRAINTS = Setting("200, constraints", CONSTRAINED, 200, {"parallel": 1}, is_relative=True)
WITH_NOISE = Setting("200, noise", NOISY, 200, {"parallel": 1})
PLAIN_SETTINGS = [
    Setting("50", PLAIN, 50, {"parallel": 1}),
    Setting("100", PLAIN, 100, {"parallel": 1}),
    Setting("200", PLAIN, 200, {"parallel": 1}),
    Setting("200, no parallel", PLAIN, 200, {}),
]


@dataclass(frozen=True)
class Standing:
    """For each case of a setting, Dunlin's trials and every method's median gap."""

    setting: Setting
    trials: Sequence[Sequence[Any]]
    gaps: Sequence[Mapping[str, float]]


def median_gaps(setting: Setting, case: Case, trials: Sequence[Any]) -> dict[str, float]:
    problem = case.problem
    own = statistics.median(true_score(problem, trial) for trial in trials)
    medians = {NAME: own, **case.peers(setting.budget)}
    if not setting.is_relative:
        return {method: max(problem.gap(median), LEAST_GAP) for method, median in medians.items()}
    scale = max(abs(problem.optimum or 0), LEAST_SCALE)
    return {method: max(problem.gap(median) / scale, LEAST_RELATIVE_GAP) for method, median in medians.items()}


def measure(dunlin: Dunlin, setting: Setting) -> Standing:
    trials = [dunlin.run(case.problem, setting.budget, **setting.study_keys) for case in setting.cases]
    gaps = [median_gaps(setting, case, each) for case, each in zip(setting.cases, trials)]
    return Standing(setting, trials, gaps)


def best_peers(gaps: Mapping[str, float]) -> list[str]:
    least = min(gap for method, gap in gaps.items() if method != NAME)
    return [method for method, gap in gaps.items() if method != NAME and gap == least]


def over_best_peer(gaps: Mapping[str, float]) -> float:
    peer = best_peers(gaps)[0]
    return min(gaps[NAME], GREATEST_GAP) / min(gaps[peer], GREATEST_GAP)


def print_gaps(standing: Standing) -> None:
    rows = []
    for case, gaps in zip(standing.setting.cases, standing.gaps):
        peers = best_peers(gaps)
        rows.append([case.problem.name, f"{gaps[NAME]:.2e}", f"{gaps[peers[0]]:.2e}", f"{over_best_peer(gaps):.3g}", ", ".join(peers)])
    kind = "relative gap" if standing.setting.is_relative else "gap"
    print_table(f"Median {kind} to the optimum: {standing.setting.name}", ["Problem", NAME, "Best peer", "Ratio", "Which peer"], rows)


def print_gap_ratios(standings: Sequence[Standing]) -> None:
    header = [standing.setting.name for standing in standings]
    means = [statistics.geometric_mean(map(over_best_peer, standing.gaps)) for standing in standings]
    print_table("Dunlin's gap over that of each problem's best peer, in geometric mean", header, [[f"{mean:.2f}" for mean in means]])


def feasibility_target(standing: Standing) -> Target:
    scores = [true_score(case.problem, trial) for case, trials in zip(standing.setting.cases, standing.trials) for trial in trials]
    share = statistics.fmean(map(math.isfinite, scores))
    return Target(f"at least {LEAST_FEASIBLE_SHARE:.0%} of the constrained trials feasible", f"{share:.0%}", share >= LEAST_FEASIBLE_SHARE)


def report_noise(standing: Standing) -> Target:
    """Compares each reported value with the true value at the reported point."""
    biases = []
    covered = 0
    without_error = 0
    for case, trials in zip(standing.setting.cases, standing.trials):
        for trial in trials:
            error = trial["value"] - case.problem.value(trial["x"])
            biases.append(error / case.problem.noise)
            standard_error = trial.get("standardError")
            if standard_error is None:
                without_error += 1
            elif abs(error) <= 2 * standard_error:
                covered += 1
    bias = statistics.fmean(biases)
    header = ["Trials", "Bias, in deviations of the noise", "True value within two standard errors", "No standard error"]
    row = [str(len(biases)), f"{bias:+.2f}", f"{covered / len(biases):.0%}", str(without_error)]
    print_table("The reported value under noise", header, [row])
    return Target(f"a bias of at most {GREATEST_BIAS} deviations", f"{bias:+.2f}", abs(bias) <= GREATEST_BIAS)


def report(dunlin: Dunlin) -> list[Target]:
    plain = [measure(dunlin, setting) for setting in PLAIN_SETTINGS]
    constrained = measure(dunlin, WITH_CONSTRAINTS)
    noisy = measure(dunlin, WITH_NOISE)
    standings = [*plain, constrained, noisy]
    for standing in standings:
        print_gaps(standing)

    ranks = {standing.setting.name: mean_ranks(standing.gaps) for standing in standings}
    # Each of these groups has its own peers.
    for group in (PLAIN_SETTINGS, [WITH_CONSTRAINTS], [WITH_NOISE]):
        print_ranks("Mean rank on the suite, by evaluations", {setting.name: ranks[setting.name] for setting in group})
    print_gap_ratios(standings)

    targets = [rank_target(f"suite at {name}", each, may_tie=True) for name, each in ranks.items()]
    targets.append(feasibility_target(constrained))
    targets.append(report_noise(noisy))
    return targets
