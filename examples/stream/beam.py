"""The mass of a rectangular cantilever with a load at its tip: a reply line for each point."""
import json
import sys

LENGTH, LOAD, MOST_DEFLECTION = 1.0, 2000.0, 0.005  # m, N, m
# Density in kg/m3, Young's modulus and allowed stress in Pa.
MATERIALS = {"steel": (7850, 210e9, 160e6), "aluminium": (2700, 69e9, 110e6), "titanium": (4430, 114e9, 500e6)}


def reply(width: float, height: float, material: str) -> dict[str, object]:
    density, modulus, allowed = MATERIALS[material]
    inertia = width * height**3 / 12
    stress = LOAD * LENGTH * height / 2 / inertia
    deflection = LOAD * LENGTH**3 / (3 * modulus * inertia)
    return {"value": density * width * height * LENGTH, "constraints": [stress / allowed - 1, deflection / MOST_DEFLECTION - 1]}


for line in sys.stdin:
    print(json.dumps(reply(**json.loads(line))), flush=True)
