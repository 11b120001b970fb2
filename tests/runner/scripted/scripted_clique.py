"""A plug-in that misbehaves on cue. A run's result never depends on the script."""

import ctypes
import json
import os
import time
from pathlib import Path

from problems.max_clique import MaxClique


class ScriptedClique(MaxClique):
    """The script is a JSON file, read as each run ends. Without the file, nothing happens.

    `pause`: seconds to sleep. `log`: a file that gets a line for each run that finishes.
    `raise`, `crash`, `hang`: the solutions at which to do that.
    """

    def __init__(self, graph, script: str) -> None:
        super().__init__(graph)
        self.script = script

    def details(self, subset):
        try:
            script = json.loads(Path(self.script).read_text())
        except OSError:
            return {}
        solution = subset.nonzero()[0].tolist()
        if solution in script.get("raise", []):
            raise RuntimeError("as scripted")
        if solution in script.get("crash", []):
            # A real fault stops this thread at once. A signal might let the run finish first.
            ctypes.string_at(0)
        if solution in script.get("hang", []):
            Path(f"{self.script}.hanging").touch()
            time.sleep(600)
        time.sleep(script.get("pause", 0))
        if "log" in script:
            with Path(script["log"]).open("a") as log:
                print(os.environ["HOME"], os.environ.get("OMP_NUM_THREADS"), file=log)
        return {}
