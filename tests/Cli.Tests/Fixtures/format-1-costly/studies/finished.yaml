name: finished
problems:
  - name: named
    command: [sh, part.sh, named, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    constraints: [stress, sag, width + depth <= 6]
  - name: unnamed
    command: [sh, part.sh, unnamed, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    constraints: [width + depth <= 6]
  - name: uncached
    command: [sh, part.sh, uncached, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    cache: false
algorithms:
  - {name: swarm, use: pso-cfa, particles: 8}
  - {name: islands, use: pso-cfa, particles: 8, islands: {count: 2, every: 2}}
stop: {evaluations: 32}
