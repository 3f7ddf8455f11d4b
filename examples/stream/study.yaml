# The lightest beam that carries its load, by a Python script that stays alive. The value is its mass in kg.
name: beam
problem:
  command: [python3, beam.py]
  mode: stream
  variables:
    width: [0.01, 0.1]
    height: [0.01, 0.15]
    material: {choices: [steel, aluminium, titanium]}
  constraints: [height <= 6*width]
algorithm: {use: pso-cfa, update: pipelined}
stop: {evaluations: 4000}
