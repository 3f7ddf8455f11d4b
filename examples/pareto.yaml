# A steel cantilever, 1 m long, with 2 kN at its tip. A stiffer beam is heavier, so the answer is a front of designs.
problem:
  name: cantilever
  variables:                # in mm
    width: [10, 60]
    height: [20, 120]
  objectives:
    - {name: mass, formula: 7.85e-3 * width * height}                        # kg
    - {name: stiffness, goal: maximize, formula: 5.25e-5 * width * height^3} # N/mm
  constraints:
    - 1.2e7 / (width * height^2) <= 200   # bending stress in MPa
    - height <= 4 * width                 # so that it does not buckle sideways
stop: {evaluations: 10000}
