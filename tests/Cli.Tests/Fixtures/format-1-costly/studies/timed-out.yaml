name: timed-out
problems:
  - name: slow
    command: [sh, part.sh, slow, "{width}", "{alloy}", "{depth}"]
    variables: {width: {choices: [1]}, alloy: {choices: [steel, brass, tin]}, depth: {choices: [2]}}
    timeout: 1s
algorithm: {name: swarm, use: pso-cfa, particles: 8}
stop: {evaluations: 32}
