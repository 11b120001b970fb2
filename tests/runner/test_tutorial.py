"""docs/tutorial.md, run as its reader would: a notebook on an installed wheel."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

import runner
from tests.runner.sweeping import CHECKOUT

PAGE = (CHECKOUT / "docs" / "tutorial.md").read_text(encoding="utf-8")
CELLS = re.findall(r"(?ms)^```python\n(.*?)^```", PAGE)
EXECUTE = """
import sys, nbclient, nbformat
from traitlets.config import Config
notebook = nbformat.read("tutorial.ipynb", 4)
config = Config(KernelManager={"transport": "ipc", "ip": "kernel"})
nbclient.NotebookClient(notebook, kernel_name="python3", config=config).execute()
nbformat.write(notebook, "tutorial.ipynb")
"""
WHERE_FROM = """
import algorithms, problems
print(runner.__file__, algorithms.__file__, problems.__file__, sep="\\n")
"""


def test_the_tutorial_takes_under_forty_lines():
    assert 0 < len("".join(CELLS).splitlines()) < 40


def installed_wheel(folder, environment):
    """The Python of a new environment, which borrows all but the wheel from this one."""
    # A build writes into its source tree.
    source = folder / "source"
    for name in ("algorithms", "conf", "problems", "runner"):
        shutil.copytree(CHECKOUT / name, source / name, ignore=shutil.ignore_patterns("__py*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(CHECKOUT / name, source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", folder, source], env=environment, check=True)
    shutil.rmtree(source)

    home = folder / "venv"
    venv.create(home, symlinks=True)
    python, (wheel,) = home / "bin" / "python", folder.glob("*.whl")
    install = [*pip, "--python", python, "install", "--no-deps", "--no-index", wheel]
    subprocess.run(install, env=environment, check=True)
    # Python reads no .pth file in a folder that is added like this, so no editable install leaks.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return python


@pytest.mark.slow
@pytest.mark.timeout(900)
def test_the_tutorial_runs_as_a_notebook_from_an_installed_wheel(tmp_path):
    import nbformat

    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    python = installed_wheel(tmp_path, environment)
    work = tmp_path / "work"
    work.mkdir()
    cells = list(map(nbformat.v4.new_code_cell, [*CELLS, WHERE_FROM]))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), work / "tutorial.ipynb")
    environment["PATH"] = f"{python.parent}{os.pathsep}{environment['PATH']}"
    environment["JUPYTER_DATA_DIR"] = str(tmp_path / "jupyter")  # No kernel of the developer's.
    subprocess.run([python, "-c", EXECUTE], cwd=work, env=environment, check=True)

    _, tuning, _, testing, origins = (
        "".join(output.get("text", "") for output in cell.outputs)
        for cell in nbformat.read(work / "tutorial.ipynb", 4).cells
    )
    assert [path.startswith(str(tmp_path / "venv")) for path in origins.splitlines()] == [True] * 3
    assert re.search(r"tuned_my_search against my_search.*?Verdict: better on [1-6]", tuning, re.S)
    assert re.search(r"against tuned_probsat: 0 better, \d undecided, [1-6] worse", testing)
    assert "against cadical: " in testing
    assert (work / "run_lengths.pdf").read_bytes().startswith(b"%PDF")

    runs = runner.load(work / "outputs/comparison").to_pandas()
    names = ("tuned_my_search", "tuned_probsat", "cadical")
    assert runs.groupby("algorithm").size().to_dict() == dict.fromkeys(names, 120)
    assert runs[runs.algorithm == "cadical"].solved.all()
    trained = runner.load(work / "outputs/tuning/training")["instance_hash"].to_pylist()
    assert trained and not set(trained) & set(runs.instance_hash)
