#!/usr/bin/env python3
"""Prints the median hypervolume of each algorithm for several objectives, as a Markdown table.

Usage: bench/fronts.py DUNLIN [EVALUATIONS] [TRIALS]
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

ALGORITHMS = ["auto", "nsga-2", "mopso", {"use": "mopso", "name": "mopso, sigma", "leaders": "sigma"}, "weighted-pso", "neighbourhood-pso", "vepso"]


def moved(name: str, dimension: int, term: str) -> dict[str, object]:
    """A ZDT problem whose optimum is neither on a bound nor at the centre. Its front is unchanged."""
    g = "(1 + " + " + ".join(term.format(f"(x{i} - {0.15 + 0.7 * (i * 0.618 % 1):.3f})") for i in range(2, dimension + 1)) + ")"
    return {"name": name, "variables": {"x": {"min": 0, "max": 1, "count": dimension}}, "reference": [1, 1],
            "objectives": [{"formula": "x1"}, {"formula": f"{g}*(1 - sqrt(x1/{g}))"}]}


def main(dunlin: str, evaluations: str = "25000", trials: str = "5") -> None:
    problems: list[dict[str, object]] = [{"builtin": name} for name in ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6", "dtlz2"]]
    problems += [moved("zdt1, moved", 30, "9/29*abs{0}"), moved("zdt4, moved", 10, "100*{0}^2 + 10 - 10*cos(40*pi*{0})")]
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "fronts.yaml")
        stop = {"evaluations": int(evaluations)}
        study.write_text(json.dumps({"problems": problems, "algorithms": ALGORITHMS, "trials": int(trials), "stop": stop}))
        results = json.loads(subprocess.check_output([dunlin, "run", study, "--out", Path(folder, "out"), "--json"]))["results"]
    width = len(ALGORITHMS)
    print("| Problem |", " | ".join(result["algorithm"] for result in results[:width]), "|\n" + "|---" * (width + 1) + "|")
    for start in range(0, len(results), width):
        print("|", results[start]["problem"], "|", " | ".join(f"{result['summary']['median']:.4f}" for result in results[start:start + width]), "|")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
