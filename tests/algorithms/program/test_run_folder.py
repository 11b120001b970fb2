"""Each run has a folder of its own, in which the user's relative paths work."""

import sys
from pathlib import Path

import pytest

from algorithms.program import Program
from algorithms.program.engine import ProgramEngine
from tests.algorithms.program.test_program import PATH, run


@pytest.fixture(autouse=True)
def _users_folder(tmp_path, monkeypatch):
    files = {
        "solver": "#!/bin/sh\nexec ./bin/real",
        "bin/real": "#!/bin/sh\ncat data/x",
        "data/x": "v 2 3\n",
        "module.py": "print(open('data/x').read())",
        "../beside/x": "v 2 3\n",
        "large": " " * 2**21 + "v 2 3\n",
        "out/manifest.json": "",
        "out/runs/x": "v 2 3\n",
        **{f"many/{i}": "v 2 3\n" for i in range(600)},
    }
    for name, text in files.items():
        (path := tmp_path / "home" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
    monkeypatch.chdir(tmp_path / "home")


def outcome_of(*command):
    return ProgramEngine(PATH, Program(command).located([Path()]), cpu_limit=30).run(0)


@pytest.mark.parametrize(
    "command",
    [
        ["./solver"],
        [sys.executable, "module.py"],
        [sys.executable, "-m", "module"],
        ["sh", "-c", "cat ${0#*=}", "--config=data/x"],
        ["sh", "-c", "cat $0/x", "data"],
        ["sh", "-c", "cat ../beside/x large many/599"],
        ["cat", "out/runs/x"],
        ["sh", "-c", "cat out/runs/x"],
        ["sh", "-c", "cd /; cat $0", "data/x"],
    ],
)
def test_relative_paths_work(command):
    assert outcome_of(*command).best_utility == 2


@pytest.mark.parametrize("scratch", ["new", "$TMPDIR/new", "stale", "data/stale", "$0"])
def test_no_run_reads_what_another_left(scratch, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    for name in ("stale", "data/stale"):
        Path(name).touch()
    script = f"cat {scratch}; echo v 1 2 3; echo v 2 3 > {scratch}"
    assert [outcome_of("sh", "-c", script, "stale").best_utility for _ in range(2)] == [3, 3]
    assert not Path("new").exists() and not Path("stale").read_text()


def test_a_launcher_that_works_beside_itself_does_so_in_the_run_s_folder():
    Path("bin/real").write_text(
        '#!/bin/sh\ncd "$(dirname $0)"; cat log; echo v 1 2 3; echo v 2 3 > log'
    )
    assert [outcome_of("bin/real").best_utility for _ in range(2)] == [3, 3]
    assert not Path("bin/log").exists()


def test_the_folder_is_removed_and_the_user_s_files_are_not():
    assert not Path(run("echo v 1; pwd -P").output.split()[-1]).exists()
    assert all(map(Path.exists, map(Path, ["many/0", "large", "../beside/x"])))
