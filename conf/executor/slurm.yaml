# An array of SLURM jobs. docs/clusters.md lists every key with its default.
name: slurm
jobs: null
cpus: null
partition: null
account: null
