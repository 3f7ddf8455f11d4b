# Ling et al., "Hybrid particle swarm optimization with wavelet mutation and its industrial applications",
# IEEE Transactions on Systems, Man, and Cybernetics B 38(3), 2008. Its shifts and rotation were not published, so these are ours.
name: ling2008
trials: 50
problems:
  - {name: f1, builtin: sphere, dimension: 30, bounds: [-100, 100], stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f2, builtin: rosenbrock, dimension: 10, bounds: [-2.048, 2.048], stop: {iterations: 1000}, settings: {mutation-probability: 0.1, shape: 5}}
  - {name: f3, builtin: step, dimension: 100, bounds: [-10, 10], stop: {iterations: 500}, settings: {mutation-probability: 0.1, shape: 0.2}}
  - {name: f4, builtin: noisy-quartic, dimension: 10, bounds: [-2.56, 2.56], stop: {iterations: 1000}, settings: {mutation-probability: 0.1, shape: 5}}
  - {name: f5, builtin: schwefel-2.21, dimension: 30, bounds: [-100, 100], stop: {iterations: 1000}, settings: {mutation-probability: 0.1, shape: 1}}
  - {name: f6, builtin: schwefel-2.22, dimension: 30, bounds: [-10, 10], stop: {iterations: 1000}, settings: {mutation-probability: 0.1, shape: 5}}
  - {name: f7, builtin: easom, bounds: [-300, 300], stop: {iterations: 100}, settings: {mutation-probability: 0.1, shape: 0.5}}
  - {name: f8, builtin: foxholes, bounds: [-65.536, 65.536], stop: {iterations: 100}, settings: {mutation-probability: 0.5, shape: 5}}
  - {name: f9, builtin: kowalik, bounds: [-5, 5], stop: {iterations: 500}, settings: {mutation-probability: 0.5, shape: 0.2}}
  - {name: f10, builtin: schaffer-f6-flipped, bounds: [-10, 10], stop: {iterations: 100}, settings: {mutation-probability: 0.8, shape: 5}}
  - {name: f11, builtin: six-hump-camel, bounds: [-5, 5], stop: {iterations: 100}, settings: {mutation-probability: 0.5, shape: 5}}
  - {name: f12, builtin: hartman-3, stop: {iterations: 100}, settings: {mutation-probability: 0.5, shape: 5}}
  - {name: f13, builtin: hartman-6, stop: {iterations: 100}, settings: {mutation-probability: 0.3, shape: 5}}
  - {name: f14, builtin: penalized, dimension: 30, bounds: [-50, 50], stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f15, builtin: rastrigin, dimension: 30, bounds: [-50, 50], stop: {iterations: 500}, settings: {mutation-probability: 0.2, shape: 0.2}}
  - {name: f16, builtin: griewank, dimension: 30, bounds: [-600, 600], stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 1}}
  - {name: f17, builtin: ackley, dimension: 30, bounds: [-32, 32], stop: {iterations: 1500}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f18, builtin: schwefel-2.26, dimension: 10, bounds: [-500, 500], stop: {iterations: 500}, settings: {mutation-probability: 0.2, shape: 0.2}}
  - {name: f1-shift, builtin: sphere, dimension: 30, bounds: [-100, 100], shift: 2009, stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f2-shift, builtin: schwefel-1.2, dimension: 30, bounds: [-100, 100], shift: 2010, stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f3-shift, builtin: elliptic, dimension: 10, bounds: [-100, 100], shift: 2011, rotate: 2008, stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f4-shift, builtin: rosenbrock, dimension: 30, bounds: [-100, 100], shift: 2012, stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 5}}
  - {name: f5-shift, builtin: rastrigin, dimension: 30, bounds: [-5, 5], shift: 2013, stop: {iterations: 1000}, settings: {mutation-probability: 0.2, shape: 2}}
  - {name: power-flow, builtin: secure-power-flow, case: new-england-39, stop: {iterations: 150}, settings: {mutation-probability: 0.1, shape: 0.5}}
  - {name: dispatch, builtin: dispatch, units: sinha-40, demand: 10500, stop: {iterations: 1000}, settings: {mutation-probability: 0.1, shape: 0.5}}
  - {name: nn-controller, builtin: neural-controller, stop: {iterations: 50}, settings: {mutation-probability: 0.05, shape: 0.2}}
algorithms:
  - {use: hpsowm, bound-rule: clamp}
  - {use: hpsom, bound-rule: clamp}
  - {use: hgapso, bound-rule: clamp}
  - {use: hgpso, bound-rule: clamp}
  - {use: spso, bound-rule: clamp}
