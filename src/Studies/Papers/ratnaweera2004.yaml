# Ratnaweera, Halgamuge and Watson, "Self-organizing hierarchical particle swarm optimizer with time-varying acceleration
# coefficients", IEEE Transactions on Evolutionary Computation 8(3), 2004. The bounds only set the speed limit.
name: ratnaweera2004
trials: 50
problems:
  - {name: f1-10, builtin: sphere, dimension: 10, bounds: [-100, 100], start-range: [50, 100], stop: {iterations: 1000, target: 0.01}}
  - {name: f1-20, builtin: sphere, dimension: 20, bounds: [-100, 100], start-range: [50, 100], stop: {iterations: 2000, target: 0.01}}
  - {name: f1-30, builtin: sphere, dimension: 30, bounds: [-100, 100], start-range: [50, 100], stop: {iterations: 3000, target: 0.01}}
  - {name: f2-10, builtin: rosenbrock, dimension: 10, bounds: [-100, 100], start-range: [15, 30], stop: {iterations: 3000, target: 0.01}}
  - {name: f2-20, builtin: rosenbrock, dimension: 20, bounds: [-100, 100], start-range: [15, 30], stop: {iterations: 4000, target: 0.01}}
  - {name: f2-30, builtin: rosenbrock, dimension: 30, bounds: [-100, 100], start-range: [15, 30], stop: {iterations: 5000, target: 0.01}}
  - {name: f3-10, builtin: rastrigin, dimension: 10, bounds: [-10, 10], start-range: [2.56, 5.12], stop: {iterations: 3000, target: 0.01}}
  - {name: f3-20, builtin: rastrigin, dimension: 20, bounds: [-10, 10], start-range: [2.56, 5.12], stop: {iterations: 4000, target: 0.01}}
  - {name: f3-30, builtin: rastrigin, dimension: 30, bounds: [-10, 10], start-range: [2.56, 5.12], stop: {iterations: 5000, target: 0.01}}
  - {name: f4-10, builtin: griewank, dimension: 10, bounds: [-600, 600], start-range: [300, 600], stop: {iterations: 3000, target: 0.01}}
  - {name: f4-20, builtin: griewank, dimension: 20, bounds: [-600, 600], start-range: [300, 600], stop: {iterations: 4000, target: 0.01}}
  - {name: f4-30, builtin: griewank, dimension: 30, bounds: [-600, 600], start-range: [300, 600], stop: {iterations: 5000, target: 0.01}}
  - {name: f6-2, builtin: schaffer-f6, bounds: [-100, 100], start-range: [15, 30], stop: {iterations: 1000, target: 0.00001}}
  - {name: engine, builtin: engine, stop: {iterations: 50}}
algorithms:
  - {use: pso-tviw, bound-rule: none}
  - {use: pso-randiw, bound-rule: none}
  - {use: pso-tvac, bound-rule: none}
  - {use: mpso-tvac, bound-rule: none}
  - {use: mpso-fac, bound-rule: none}
  - {use: hpso-tvac, bound-rule: none}
  - {use: hpso-fac, bound-rule: none}
