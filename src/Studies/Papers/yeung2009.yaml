# Yeung, Lai and Leung, APSIPA Annual Summit and Conference, 2009.
name: yeung2009
trials: 50
problems:
  - {name: f1, builtin: sphere, dimension: 30, bounds: [-50, 150], stop: {iterations: 500}}
  - {name: f2, builtin: step, dimension: 30, bounds: [-5, 10], stop: {iterations: 500}}
  - {name: f3, builtin: schwefel-2.21, dimension: 30, bounds: [-150, 50], stop: {iterations: 1000}}
  - {name: f4, builtin: kowalik, bounds: [-5, 5], stop: {iterations: 1000}}
  - {name: f5, builtin: hartman-3, stop: {iterations: 500}}
  - {name: f6, builtin: griewank, dimension: 30, bounds: [-1200, 600], stop: {iterations: 500}}
  - {name: f7, builtin: ackley, dimension: 30, bounds: [-64, 32], stop: {iterations: 500}}
  - {name: f8, builtin: schwefel-2.26, dimension: 30, bounds: [-500, 500], stop: {iterations: 1000}}
algorithms:
  - {use: mwpso, bound-rule: clamp}
  - {use: wpso, bound-rule: clamp}
  - {use: hpsom, name: apso, particles: 40, speed-limit: 0.1, mutation-probability: 0.1, bound-rule: clamp}
  - {use: spso, particles: 40, speed-limit: 0.1, bound-rule: clamp}
