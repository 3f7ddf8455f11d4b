"""A driver as Dakota calls them: how far a ball flies through air. Usage: driver.py PARAMETERS RESULTS"""
import math
import sys
from pathlib import Path

SPEED, DRAG, GRAVITY, STEP = 40.0, 0.01, 9.81, 0.001  # m/s, 1/m, m/s2, s


def distance(angle: float) -> float:
    x, y, u, v = 0.0, 0.0, SPEED * math.cos(math.radians(angle)), SPEED * math.sin(math.radians(angle))
    while y + v * STEP >= 0:
        x, y, slowing = x + u * STEP, y + v * STEP, DRAG * math.hypot(u, v) * STEP
        u, v = u - slowing * u, v - slowing * v - GRAVITY * STEP
    return x - u * y / v


parameters = {tag: value for value, tag in (line.split() for line in Path(sys.argv[1]).read_text().splitlines())}
Path(sys.argv[2]).write_text(f"{distance(float(parameters['angle']))!r} distance\n")
