name: unfinished
problems:
  - name: named
    command: [sh, part.sh, named, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    constraints: [stress, sag, width + depth <= 6]
algorithm: {name: islands, use: pso-cfa, particles: 8, islands: {count: 2, every: 2}}
trials: 2
stop: {evaluations: 48}
