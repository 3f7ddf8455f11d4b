name: swarm-unfinished
problems:
  - name: named-swarm
    command: [sh, part.sh, named-swarm, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 4], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    constraints: [stress, sag, width + depth <= 4]
algorithm: {name: swarm, use: pso-cfa, particles: 8}
stop: {evaluations: 64}
