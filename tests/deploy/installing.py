"""Slow tests install what they need: from Debian as root, and from pip into a folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.runner.sweeping import CHECKOUT

CONSTRAINTS = f"--constraint={CHECKOUT / 'constraints.txt'}"
_POLICY = Path("/usr/sbin/policy-rc.d")


def apt_install(program, *packages):
    """Unless the program is there. The packages' daemons are not started."""
    if shutil.which(program):
        return
    is_ours = not _POLICY.exists()
    if is_ours:
        _POLICY.write_text("#!/bin/sh\nexit 101\n")
        _POLICY.chmod(0o755)
    try:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for words in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
            subprocess.run(["apt-get", "-qq", *words], env=quiet, check=True)
    finally:
        if is_ours:
            _POLICY.unlink()


def pip_install(folder, *arguments, python=sys.executable):
    pip = [python, "-m", "pip", "install", "--quiet", "--no-compile", f"--target={folder}"]
    subprocess.run([*pip, *arguments], check=True)
