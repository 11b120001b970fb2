"""The batch process of one job of the array: python -m runner.execute.on_slurm WORK_FOLDER"""

import os
import pickle
import sys
from pathlib import Path

from runner.console import say
from runner.execute.on_slurm.commands import requeue

if __name__ == "__main__":
    array, number = os.environ["SLURM_ARRAY_JOB_ID"], os.environ["SLURM_ARRAY_TASK_ID"]
    if pickle.loads(Path(sys.argv[1], f"{number}.pickle").read_bytes()).run():
        say(requeue(f"{array}_{number}") or "Requeued.")
