# Chooses the parts of a filter so that ngspice finds it to be a 10 kHz Butterworth low-pass.
# The value is the root-mean-square error of its gain from 100 Hz to 100 kHz, in dB.
name: circuit
problem:
  command: [ngspice, -b, filter.cir]
  templates: [filter.cir]
  read: 'error = (\S+)'
  timeout: 30s
  variables:
    r1: {min: 1000, max: 100000, scale: log}
    r2: {min: 1000, max: 100000, scale: log}
    c1: {choices: [1.0e-9, 1.5e-9, 2.2e-9, 3.3e-9, 4.7e-9]}
    c2: {choices: [4.7e-10, 6.8e-10, 1.0e-9]}
algorithm: {use: pso-cfa, particles: 16}
stop: {evaluations: 400, target: 0.05}
