# The least losses by generator voltages, one stepped tap and two capacitor banks.
problem:
  builtin: volt-var
  case: nine-bus.m
  taps: [[1, 4]]
  shunts:
    - {bus: 5, max: 60, step: 10}
    - {bus: 8, max: 40, step: 10}
stop: {evaluations: 5000}
