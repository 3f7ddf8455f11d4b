# Fits Newton's law of cooling to a table. The table is synthetic: room = 21, excess = 68 and tau = 14, with noise.
# A column's unit and letter case can be left out, and a name with spaces goes in brackets.
problem:
  name: cooling
  fit: "[water temperature] = room + excess*exp(-time/tau)"
  data: cooling.csv
  variables:
    room: [0, 40]
    excess: [0, 100]
    tau: {min: 0.1, max: 1000, scale: log}
