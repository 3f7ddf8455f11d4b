name: auto-finished
problems:
  - name: plain
    command: [sh, part.sh, plain, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 4], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
seed: 2
stop: {evaluations: 32}
