name: mended
problems:
  - name: licensed
    command: [sh, part.sh, licensed, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
algorithm: {name: swarm, use: pso-cfa, particles: 8}
stop: {evaluations: 32}
