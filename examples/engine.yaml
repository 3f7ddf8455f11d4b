# The most power that a spark-ignition engine gives without knock. The model is calibrated to a paper, not validated on an engine.
problem: {builtin: engine}
stop: {evaluations: 3000}
