"""A machine of its own, made of Linux namespaces: its network has no route out."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress

import psutil

from tests.runner.sweeping import CHECKOUT, wait_until

NETWORK = "10.77.0"
_UNSHARE = ["unshare", "--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"]
# As process 1, it takes the whole host with it when its input closes: even if the test is killed.
_INIT = """
import signal, socket, sys
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
socket.sethostname(sys.argv[1])
print(flush=True)
sys.stdin.read()
"""


def obstacle():
    """Why this machine cannot make hosts, or None."""
    for tool in ("ip", "nsenter", "ss", "strace", "unshare"):
        if not shutil.which(tool):
            return f"needs the program {tool}"
    if subprocess.run([*_UNSHARE, "true"], capture_output=True).returncode:
        return "needs root, to make namespaces"
    return None


class Host:
    def __init__(self, name):
        self.name = name
        self._holder = subprocess.Popen(
            [*_UNSHARE, sys.executable, "-c", _INIT, name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        assert self._holder.stdout.readline(), self._holder.stderr.read()
        (self._init,) = psutil.Process(self._holder.pid).children()
        self.pid = self._init.pid
        self.run("ip", "link", "set", "lo", "up")
        self.run("mount", "--bind", CHECKOUT / "tests/chaos/nsswitch.conf", "/etc/nsswitch.conf")

    def start(self, command, folder=CHECKOUT, **options):
        enter = ["nsenter", f"--target={self.pid}", "--net", "--uts", "--pid", "--mount"]
        # nsenter's own --wd would keep a view of the folder from outside the host's mounts.
        inside = ["env", "--default-signal", f"--chdir={folder}", *map(str, command)]
        return subprocess.Popen([*enter, *inside], stdin=subprocess.DEVNULL, text=True, **options)

    def run(self, *command, **options):
        process = self.start(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
        output = process.communicate()[0]
        assert process.returncode == 0, output
        return output

    def open_network(self):
        """Become host 1 of a network that exists only inside this host."""
        self.run("ip", "link", "add", "lan", "up", "type", "bridge")
        self.run("ip", "address", "add", f"{NETWORK}.1/24", "dev", "lan")

    def plug_in(self, other, number):
        ends = [f"port{number}", "netns", self.pid], ["eth0", "netns", other.pid]
        link = ["ip", "link", "add", *ends[0], "type", "veth", "peer", "name", *ends[1]]
        subprocess.run(list(map(str, link)), check=True)
        self.run("ip", "link", "set", f"port{number}", "master", "lan", "up")
        other.run("ip", "address", "add", f"{NETWORK}.{number}/24", "dev", "eth0")
        other.run("ip", "link", "set", "eth0", "up")

    def processes(self, title=""):
        """The live processes of this host whose command starts with the title."""
        own = os.readlink(f"/proc/{self.pid}/ns/pid")  # noqa: PTH115
        found = []
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                inside = os.readlink(f"/proc/{process.pid}/ns/pid") == own  # noqa: PTH115
                command = " ".join(process.cmdline())
                if inside and process.pid != self.pid and command and command.startswith(title):
                    found.append(process)
        return found

    def kill(self):
        """Like pulling its plug: every process ends at once, and its network is gone."""
        with suppress(psutil.NoSuchProcess):
            self._init.kill()
        self._holder.communicate()


def program_of(started):
    """The process that `Host.start` was asked for. The Popen is only the nsenter around it."""
    return wait_until(psutil.Process(started.pid).children, "the program to start")[0]
