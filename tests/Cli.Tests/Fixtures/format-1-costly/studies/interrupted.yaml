name: interrupted
problems:
  - name: uncached
    command: [sh, part.sh, uncached, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 5], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
    cache: false
algorithm: {name: swarm, use: pso-cfa, particles: 8}
stop: {evaluations: 32}
