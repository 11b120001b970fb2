"""One node of a Ray cluster, which contacts no address that it was not given.

    python -m runner.execute.on_ray.node OWN_ADDRESS [options of `ray start`]

It runs until SIGTERM or Ctrl-C, and then leaves no process and no file behind.
"""

import os
import shutil
import subprocess
import sys
from contextlib import suppress

from problems.sources.cache_folder import cache_folder
from runner.execute.on_ray.environment import SINGLE_THREADED, make_scratch, quiet_environment
from runner.execute.on_ray.session import end_session
from runner.interruption import catching_signals

# Even when it is told its address, Ray looks up the route to a public one. This is `ray` without
# that: it gets the address as its first argument, and its children take theirs from it.
RAY = """
import os, sys
from ray.scripts.scripts import main, services
address = sys.argv.pop(1)
services.node_ip_address_from_perspective = lambda *_: address
os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
main()
"""


def main(address: str, *options: str) -> int:
    if not (os.environ.get("RAY_AUTH_TOKEN") or os.environ.get("RAY_AUTH_TOKEN_PATH")):
        sys.exit("Set RAY_AUTH_TOKEN to one long random secret, the same on every node.")
    with catching_signals() as interruption, interruption.deferred():
        scratch = make_scratch()
        environment = os.environ | quiet_environment(scratch) | SINGLE_THREADED
        environment |= {"RAY_AUTH_MODE": "token", "RUNNER_CACHE": str(cache_folder().absolute())}
        own = [f"--node-ip-address={address}", f"--temp-dir={scratch}", "--num-gpus=0"]
        command = [sys.executable, "-P", "-u", "-c", RAY, address, "start", "--block", *own]
        ray = subprocess.Popen([*command, *options], env=environment, start_new_session=True)
        while not interruption.happened and ray.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                ray.wait(0.5)
        end_session(ray.pid)
        shutil.rmtree(scratch, ignore_errors=True)
    return 0 if interruption.happened else ray.wait()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
