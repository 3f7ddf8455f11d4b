# Known points are evaluated first, so even a short run ends no worse than the best of them (here 0.01).
problem:
  name: valley
  formula: (1 - x)^2 + 100*(y - x^2)^2
  variables: {x: [-2, 2], y: [-2, 2]}

start:
  - {x: 0.9, y: 0.81}
  - [-1.2, 1]
  # - {from: ../results/first}   # adds the best points of a run with --out results/first

stop: {evaluations: 200}
