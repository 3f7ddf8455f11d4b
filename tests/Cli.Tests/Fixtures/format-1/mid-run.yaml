problems:
  - {name: short, builtin: sphere, dimension: 2, stop: {iterations: 5}}
  - {name: long, builtin: rosenbrock, dimension: 8, stop: {iterations: 600000}}
  - {name: program, command: [sh, bowl.sh, "{x}", "{y}"], variables: {x: [-5, 5], y: [-5, 5]}, stop: {evaluations: 64}}
algorithms:
  - {name: swarm, use: spso, particles: 8}
  - {name: islands, use: spso, particles: 8, islands: {count: 2, every: 50000}}
