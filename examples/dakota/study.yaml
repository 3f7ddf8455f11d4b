# The angle at which a ball flies furthest, by a driver written for Dakota. The value is the distance in m.
name: throw
problem:
  command: [python3, driver.py]
  mode: dakota
  goal: maximize
  variables: {angle: [5, 85]}
algorithm: {use: pso-cfa, particles: 6}
stop: {evaluations: 60}
