function mpc = nine_bus
% The WSCC 9-bus system of Anderson and Fouad, Power System Control and Stability, example 2.6.
% The generators' limits and costs are made up for this example.

mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd Qd Gs Bs area Vm Va kV zone Vmax Vmin
mpc.bus = [
  1 3 0 0 0 0 1 1 0 0 1 1.1 0.9;
  2 2 0 0 0 0 1 1 0 0 1 1.1 0.9;
  3 2 0 0 0 0 1 1 0 0 1 1.1 0.9;
  4 1 0 0 0 0 1 1 0 0 1 1.1 0.9;
  5 1 125 50 0 0 1 1 0 0 1 1.1 0.9;
  6 1 90 30 0 0 1 1 0 0 1 1.1 0.9;
  7 1 0 0 0 0 1 1 0 0 1 1.1 0.9;
  8 1 100 35 0 0 1 1 0 0 1 1.1 0.9;
  9 1 0 0 0 0 1 1 0 0 1 1.1 0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
  1 71.6 0 300 -300 1.04 100 1 250 10;
  2 163 0 300 -300 1.025 100 1 250 10;
  3 85 0 300 -300 1.025 100 1 250 10;
];

% from to r x b rateA rateB rateC tap shift status
mpc.branch = [
  1 4 0 0.0576 0 0 0 0 0 0 1;
  2 7 0 0.0625 0 0 0 0 0 0 1;
  3 9 0 0.0586 0 0 0 0 0 0 1;
  4 5 0.01 0.085 0.176 0 0 0 0 0 1;
  4 6 0.017 0.092 0.158 0 0 0 0 0 1;
  5 7 0.032 0.161 0.306 0 0 0 0 0 1;
  6 9 0.039 0.17 0.358 0 0 0 0 0 1;
  7 8 0.0085 0.072 0.149 0 0 0 0 0 1;
  8 9 0.0119 0.1008 0.209 0 0 0 0 0 1;
];

% model startup shutdown count a b c
mpc.gencost = [
  2 0 0 3 0.1 5 0;
  2 0 0 3 0.05 5 0;
  2 0 0 3 0.08 5 0;
];
