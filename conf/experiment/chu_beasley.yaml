# @package _global_
# Chu and Beasley's 270 multidimensional knapsacks
algorithms: [knapsack_tabu, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  knapsack:
    problem: {penalty: graded}
    instances: [
      mknapcb1:1, mknapcb1:2, mknapcb1:3, mknapcb1:4, mknapcb1:5, mknapcb1:6, mknapcb1:7,
      mknapcb1:8, mknapcb1:9, mknapcb1:10, mknapcb1:11, mknapcb1:12, mknapcb1:13, mknapcb1:14,
      mknapcb1:15, mknapcb1:16, mknapcb1:17, mknapcb1:18, mknapcb1:19, mknapcb1:20, mknapcb1:21,
      mknapcb1:22, mknapcb1:23, mknapcb1:24, mknapcb1:25, mknapcb1:26, mknapcb1:27, mknapcb1:28,
      mknapcb1:29, mknapcb1:30, mknapcb2:1, mknapcb2:2, mknapcb2:3, mknapcb2:4, mknapcb2:5,
      mknapcb2:6, mknapcb2:7, mknapcb2:8, mknapcb2:9, mknapcb2:10, mknapcb2:11, mknapcb2:12,
      mknapcb2:13, mknapcb2:14, mknapcb2:15, mknapcb2:16, mknapcb2:17, mknapcb2:18, mknapcb2:19,
      mknapcb2:20, mknapcb2:21, mknapcb2:22, mknapcb2:23, mknapcb2:24, mknapcb2:25, mknapcb2:26,
      mknapcb2:27, mknapcb2:28, mknapcb2:29, mknapcb2:30, mknapcb3:1, mknapcb3:2, mknapcb3:3,
      mknapcb3:4, mknapcb3:5, mknapcb3:6, mknapcb3:7, mknapcb3:8, mknapcb3:9, mknapcb3:10,
      mknapcb3:11, mknapcb3:12, mknapcb3:13, mknapcb3:14, mknapcb3:15, mknapcb3:16, mknapcb3:17,
      mknapcb3:18, mknapcb3:19, mknapcb3:20, mknapcb3:21, mknapcb3:22, mknapcb3:23, mknapcb3:24,
      mknapcb3:25, mknapcb3:26, mknapcb3:27, mknapcb3:28, mknapcb3:29, mknapcb3:30, mknapcb4:1,
      mknapcb4:2, mknapcb4:3, mknapcb4:4, mknapcb4:5, mknapcb4:6, mknapcb4:7, mknapcb4:8,
      mknapcb4:9, mknapcb4:10, mknapcb4:11, mknapcb4:12, mknapcb4:13, mknapcb4:14, mknapcb4:15,
      mknapcb4:16, mknapcb4:17, mknapcb4:18, mknapcb4:19, mknapcb4:20, mknapcb4:21, mknapcb4:22,
      mknapcb4:23, mknapcb4:24, mknapcb4:25, mknapcb4:26, mknapcb4:27, mknapcb4:28, mknapcb4:29,
      mknapcb4:30, mknapcb5:1, mknapcb5:2, mknapcb5:3, mknapcb5:4, mknapcb5:5, mknapcb5:6,
      mknapcb5:7, mknapcb5:8, mknapcb5:9, mknapcb5:10, mknapcb5:11, mknapcb5:12, mknapcb5:13,
      mknapcb5:14, mknapcb5:15, mknapcb5:16, mknapcb5:17, mknapcb5:18, mknapcb5:19, mknapcb5:20,
      mknapcb5:21, mknapcb5:22, mknapcb5:23, mknapcb5:24, mknapcb5:25, mknapcb5:26, mknapcb5:27,
      mknapcb5:28, mknapcb5:29, mknapcb5:30, mknapcb6:1, mknapcb6:2, mknapcb6:3, mknapcb6:4,
      mknapcb6:5, mknapcb6:6, mknapcb6:7, mknapcb6:8, mknapcb6:9, mknapcb6:10, mknapcb6:11,
      mknapcb6:12, mknapcb6:13, mknapcb6:14, mknapcb6:15, mknapcb6:16, mknapcb6:17, mknapcb6:18,
      mknapcb6:19, mknapcb6:20, mknapcb6:21, mknapcb6:22, mknapcb6:23, mknapcb6:24, mknapcb6:25,
      mknapcb6:26, mknapcb6:27, mknapcb6:28, mknapcb6:29, mknapcb6:30, mknapcb7:1, mknapcb7:2,
      mknapcb7:3, mknapcb7:4, mknapcb7:5, mknapcb7:6, mknapcb7:7, mknapcb7:8, mknapcb7:9,
      mknapcb7:10, mknapcb7:11, mknapcb7:12, mknapcb7:13, mknapcb7:14, mknapcb7:15, mknapcb7:16,
      mknapcb7:17, mknapcb7:18, mknapcb7:19, mknapcb7:20, mknapcb7:21, mknapcb7:22, mknapcb7:23,
      mknapcb7:24, mknapcb7:25, mknapcb7:26, mknapcb7:27, mknapcb7:28, mknapcb7:29, mknapcb7:30,
      mknapcb8:1, mknapcb8:2, mknapcb8:3, mknapcb8:4, mknapcb8:5, mknapcb8:6, mknapcb8:7,
      mknapcb8:8, mknapcb8:9, mknapcb8:10, mknapcb8:11, mknapcb8:12, mknapcb8:13, mknapcb8:14,
      mknapcb8:15, mknapcb8:16, mknapcb8:17, mknapcb8:18, mknapcb8:19, mknapcb8:20, mknapcb8:21,
      mknapcb8:22, mknapcb8:23, mknapcb8:24, mknapcb8:25, mknapcb8:26, mknapcb8:27, mknapcb8:28,
      mknapcb8:29, mknapcb8:30, mknapcb9:1, mknapcb9:2, mknapcb9:3, mknapcb9:4, mknapcb9:5,
      mknapcb9:6, mknapcb9:7, mknapcb9:8, mknapcb9:9, mknapcb9:10, mknapcb9:11, mknapcb9:12,
      mknapcb9:13, mknapcb9:14, mknapcb9:15, mknapcb9:16, mknapcb9:17, mknapcb9:18, mknapcb9:19,
      mknapcb9:20, mknapcb9:21, mknapcb9:22, mknapcb9:23, mknapcb9:24, mknapcb9:25, mknapcb9:26,
      mknapcb9:27, mknapcb9:28, mknapcb9:29, mknapcb9:30,
    ]
