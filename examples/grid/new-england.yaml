# The cheapest operating point of the 39-bus system that stays stable through two faults. The best known costs 36,165.21 an hour.
problem: {builtin: secure-power-flow, case: new-england-39}
stop: {evaluations: 7500}
