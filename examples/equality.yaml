# An equality: the point of a parabola that is nearest to (0, 1). The least squared distance is 0.75, at x = ±0.7071 and y = 0.5.
problem:
  name: parabola
  formula: x^2 + (y - 1)^2
  variables: {x: [-1, 1], y: [-1, 1]}
  constraints:
    - y = x^2
  tolerance: 1e-8   # how far the two sides may differ

trials: 5
