# The cheapest machines to rent so that a workflow ends within an hour.
name: workflow
trials: 4
problem: {builtin: workflow, graph: film.xml, deadline: 1h}
stop: {evaluations: 20000}
