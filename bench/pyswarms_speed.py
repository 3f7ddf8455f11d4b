"""Prints how many evaluations PySwarms' global-best swarm makes in a CPU second, with 50 particles of 30 variables.

Usage: pyswarms_speed.py FUNCTION BOUND
"""
import importlib
import sys
import time
from typing import Any

# Imported by name, so that the type checker needs neither package.
numpy, pyswarms = map(importlib.import_module, ("numpy", "pyswarms"))
functions = importlib.import_module("pyswarms.utils.functions.single_obj")


def griewank(x: Any) -> Any:
    """PySwarms has none of its own."""
    return (x**2).sum(axis=1) / 4000 - numpy.cos(x / numpy.sqrt(numpy.arange(1, 31))).prod(axis=1) + 1


def main() -> None:
    name, bound = sys.argv[1], numpy.full(30, float(sys.argv[2]))
    function = griewank if name == "griewank" else getattr(functions, name)
    start, evaluations = time.process_time(), 0
    while time.process_time() - start < 3:
        swarm = pyswarms.single.GlobalBestPSO(50, 30, {"w": 0.7298, "c1": 1.4961, "c2": 1.4961}, (-bound, bound), bh_strategy="nearest")
        swarm.optimize(function, iters=1000, verbose=False)
        evaluations += 50 * 1000
    print(evaluations / (time.process_time() - start))


if __name__ == "__main__":
    main()
