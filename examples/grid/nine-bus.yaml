# A secure operating point for a case, machines and contingencies of your own.
problem:
  builtin: secure-power-flow
  case: nine-bus.m
  machines: machines.csv
  contingencies: contingencies.csv
  angle-limit: 45
stop: {evaluations: 3000}
