trials: 2
problems:
  - {name: table, fit: temperature = 20 + excess*exp(-time/tau), data: cooling.csv, variables: {excess: [0, 100], tau: [1, 100]}}
  - {name: constrained, formula: x + n, constraints: [x*n >= 3], variables: {x: [0, 5], n: {min: 1, max: 9, type: integer}}}
  - {name: program, command: [sh, bowl.sh, "{x}", "{y}"], variables: {x: [-5, 5], y: [-5, 5]}}
algorithms: [{use: spso, particles: 8}, {use: hpsowm, particles: 8}]
stop: {evaluations: 24}
