problem: {builtin: zdt1, dimension: 3}
stop: {evaluations: 300}
