"""A sweep as an array of SLURM jobs, each with a driver and a folder of its own.

The jobs need nothing from the command that submitted them. It only watches and merges, so it may
end at any time, and be repeated.
"""
