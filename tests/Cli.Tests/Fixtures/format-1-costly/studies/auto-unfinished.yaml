name: auto-unfinished
problems:
  - name: halved
    command: [sh, part.sh, halved, "{width}", "{alloy}", "{depth}"]
    variables: {width: [0, 4], alloy: {choices: [steel, brass, tin]}, depth: [0, 5]}
stop: {evaluations: 48}
