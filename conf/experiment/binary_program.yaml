# @package _global_
# 0/1 programs of MIPLIB 3 and the Pseudo-Boolean Competitions
algorithms: [program_weighting, milp, ts]
seeds: 3
cpu_limit: 10

problems:
  binary_program:
    instances: [
      2club200v15p5scn, air04, circ8_3, l152lav, p2756, s4-4-3-10pb, seymour, test4.pi,
    ]
