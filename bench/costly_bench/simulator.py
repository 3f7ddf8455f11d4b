"""The `stream` program through which Dunlin evaluates a problem. Usage: python3 -m costly_bench.simulator PROBLEM"""
import collections
import json
import random
import sys

from .held_out_problems import HELD_OUT
from .problem import Problem
from .suite_problems import CONSTRAINED, NOISY, PLAIN


def serve(problem: Problem) -> None:
    repeats: collections.Counter[str] = collections.Counter()
    for line in sys.stdin:
        try:
            outcome = problem.evaluate(json.loads(line))
        except ArithmeticError:
            print("nan", flush=True)
            continue
        values = list(outcome.objectives)
        if problem.noise:
            # Each repeat of a point gets new noise, and the next run of the benchmark gets the same again.
            repeats[line] += 1
            draw = random.Random(f"repeat {repeats[line]} of {line}")
            values[0] += draw.gauss(0, problem.noise)
        print(json.dumps({"values": values, "constraints": outcome.constraints}), flush=True)


if __name__ == "__main__":
    problems = HELD_OUT + [case.problem for case in PLAIN + CONSTRAINED + NOISY]
    by_name = {problem.name: problem for problem in problems}
    serve(by_name[sys.argv[1]])
