_target_: algorithms.program.Program
command: [./first_element.sh, "{instance}"]
