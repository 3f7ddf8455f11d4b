# Two networks that predict a dispensed drop from the machine's settings: 87 rows to train on, and 9 held out.
# The data is SYNTHETIC. With pressure p, pump speed s and needle height h:
#   weight    = 0.04 s (1 - exp(-p/1.5)) (1 + 0.1 tanh((h - 800)/400))
#   thickness = 0.25 weight^(1/3) (h/1000)^0.2
name: dispensing
problems:
  - &weight
    name: weight
    builtin: neural-model
    data: synthetic.csv
    inputs: [pressure (bar), pump speed (rpm), needle height (um)]
    output: weight (mg)
    hidden: 4
    test-every: 10
  - {<<: *weight, name: thickness, output: thickness (mm)}
stop: {evaluations: 30000}
