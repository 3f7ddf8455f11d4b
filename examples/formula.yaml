# The closed can that holds 330 ml with the least sheet metal, in cm. Calculus gives r = 3.745, h = 7.490 and 264.36 cm².
problem:
  name: can
  formula: 2*pi*r^2 + 2*pi*r*h
  variables:
    r: [1, 10]
    h: [1, 20]
  constraints:
    - pi*r^2*h >= 330

trials: 5
