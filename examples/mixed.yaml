# Four kinds of variable in one problem: the cheapest pumping station that delivers 100 l/s. The prices are made up.
problem:
  name: station
  formula: pumps*(400 + 12*size) + 500*booster + 2/mesh + 800*mesh
  variables:
    pumps: {min: 1, max: 12, type: integer}
    booster: {type: binary}                      # adds a quarter to the flow
    size: {choices: [8, 15, 22, 40]}             # l/s for each pump
    mesh: {min: 0.0001, max: 1, scale: log}      # a fine filter clogs, and a coarse one wears the pumps
  constraints:
    - pumps*size*(1 + booster/4) >= 100

trials: 5
