"""Real SLURM on two hosts with no route out. The first is also the controller and login node."""

import os
import secrets
import subprocess
import sys
from pathlib import Path

from tests.chaos.host import NETWORK, Host
from tests.deploy.installing import apt_install
from tests.runner.sweeping import CHECKOUT, wait_until

_CONFIG = """
ClusterName=test
SlurmctldHost=node1({network}.1)
SlurmUser=root
AuthInfo=socket=/run/munge.socket,cred_expire=10
StateSaveLocation=/run/state
SlurmdSpoolDir=/run/spool
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=2
ReturnToService=2
NodeName=node1 CPUs=4
NodeName=node2 NodeAddr={network}.2 CPUs=4
PartitionName=main Nodes=node[1-2] Default=YES
PartitionName=spare Nodes=node[1-2]
"""
_ACCOUNTING = f"""
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost={NETWORK}.1
AccountingStoragePass=/run/munge.socket
"""
_DATABASE = """
AuthInfo=socket=/run/munge.socket
DbdHost=node1
SlurmUser=root
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StorageUser=root
"""
# As on Debian, the first node's own name is a loopback address. The second is known by NodeAddr.
_HOSTS = {
    "node1": "127.0.0.1 localhost\n127.0.1.1 node1\n",
    "node2": f"127.0.0.1 localhost\n127.0.1.1 node2\n{NETWORK}.1 node1\n",
}


class Slurm:
    def __init__(self, folder):
        apt_install("slurmctld", "slurmctld", "slurmd", "slurm-client", "munge", "procps")
        self._folder = folder
        self.nodes, self._daemons = [], []
        self.environment = os.environ | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(CHECKOUT),
            "RAY_TMPDIR": "/run/ray",
        }

    def __enter__(self):
        (self._folder / "slurm.conf").write_text(_CONFIG.format(network=NETWORK))
        (self._folder / "key").write_bytes(secrets.token_bytes(128))
        try:
            self.nodes += map(Host, _HOSTS)
            self.nodes[0].open_network()
            self.nodes[0].plug_in(self.nodes[1], 2)
            for node in self.nodes:
                self._prepare(node)
            self._start_slurm()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for node in self.nodes:
            node.kill()
        for daemon in self._daemons:
            daemon.wait()

    def run(self, *command):
        return self.nodes[0].run(*command, env=self.environment)

    def start(self, command, log):
        with log.open("a") as file:
            return self.nodes[0].start(command, env=self.environment, stdout=file, stderr=file)

    def submit(self, script, *arguments, options=()):
        script = CHECKOUT / "deploy" / script
        return self.run("sbatch", "--parsable", *options, script, *arguments).strip()

    def states(self, job):
        return self.run("squeue", "-hr", "-tall", "-o%T", f"-j{job}").split()

    def await_end(self, job):
        wait_until(lambda: job not in self.run("squeue", "-h", "-o%F").split(), "the job to end")
        return self.states(job)

    def _start_slurm(self):
        self._start(self.nodes[0], "slurmctld", "-D")
        for node in self.nodes:
            self._start(node, "slurmd", "-D")
        wait_until(lambda: self.run("sinfo", "-hN", "-o%T").split() == ["idle"] * 4, "nodes")

    def _prepare(self, node):
        hosts = self._folder / f"{node.name}.hosts"
        hosts.write_text(_HOSTS[node.name])
        node.run("mount", "--bind", hosts, "/etc/hosts")
        node.run("mount", "-t", "tmpfs", "none", "/run")
        node.run("mkdir", "/run/state", "/run/spool", "/run/ray")
        files = [f"--{kind}-file=/run/munge.{kind}" for kind in ("pid", "seed")]
        key = f"--key-file={self._folder / 'key'}"
        self._start(node, "munged", "-Ff", "--socket=/run/munge.socket", key, *files)
        wait_until(Path(f"/proc/{node.pid}/root/run/munge.socket").exists, "munge")

    def _start(self, node, *command, **variables):
        with (self._folder / f"{node.name}-{command[0]}.log").open("w") as log:
            output = {"stdout": log, "stderr": subprocess.STDOUT}
            self._daemons.append(node.start(command, env=self.environment | variables, **output))


class TwoClusters(Slurm):
    """The second host is the cluster `far`. The login node finds it through the accounting."""

    def __init__(self, folder):
        super().__init__(folder)
        apt_install("slurmdbd", "slurmdbd", "mariadb-server")

    def _start_slurm(self):
        near, far = self.nodes
        data = "--no-defaults", "--datadir=/run/database", "--user=root"
        near.run("mariadb-install-db", *data)
        self._start(near, "mariadbd", *data, "--skip-grant-tables", "--socket=/run/database.socket")
        self._await_port(3306)
        (self._folder / "slurmdbd.conf").touch(0o600)
        (self._folder / "slurmdbd.conf").write_text(_DATABASE)
        self._start(near, "slurmdbd", "-D")
        self._await_port(6819)
        shared = _CONFIG.format(network=NETWORK) + _ACCOUNTING
        (self._folder / "slurm.conf").write_text(shared.replace("node[1-2]", "node1"))
        shared = shared.replace(f"node1({NETWORK}.1)", f"node2({NETWORK}.2)")
        (own := self._folder / "far.conf").write_text(
            shared.replace("node[1-2]", "node2").replace("ClusterName=test", "ClusterName=far")
        )
        for daemon in ("slurmctld", "slurmd"):
            self._start(near, daemon, "-D")
            self._start(far, daemon, "-D", SLURM_CONF=str(own))
        wait_until(lambda: "idle" in self.run("sh", "-c", "sinfo -Mfar -ho%T; true"), "the cluster")

    def _await_port(self, port):
        wait_until(lambda: f":{port} " in self.nodes[0].run("ss", "-ltn"), f"port {port}")
