import re
from pathlib import Path

import runner
from runner.cli import main
from tests.algorithms.program.test_program import installed
from tests.runner.config.workspace import working_folder, write

__all__ = ["working_folder"]

PAGE = (Path(__file__).parents[2] / "docs/programs.md").read_text()
GRID = (
    "--config-dir mine problem=max_clique instances=[hamming6-4] seeds=2 executor=local output=out"
)


def script(name, text):
    write(
        f"mine/algorithm/{name}.yaml", f"_target_: algorithms.program.Program\ncommand: [./{name}]"
    )
    write(f"mine/{name}", f"#!/bin/sh\necho >> {Path.cwd()}/started\n{text}")
    Path(f"mine/{name}").chmod(0o755)


def sweep(algorithms, *more):
    return main([*GRID.split(), f"algorithms=[{algorithms}]", *more])


def test_the_manual_s_programs_pass_check(capsys):
    for name, text in zip(
        ["cadical", "cliquer"], re.findall(r"(?s)```yaml\n(.*?)```", PAGE), strict=True
    ):
        write(f"mine/algorithm/{installed(name)}.yaml", text)
    assert main(["check", "--config-dir", "mine"]) == 0
    assert capsys.readouterr().out.count(": ok") == 6


def test_a_failure_costs_only_its_own_runs_and_nothing_else_starts_a_program():
    script("good", "echo v 1")
    script("bad", "echo oh dear; exit 1")
    assert sweep("good,bad,highs", "cpu_limit=20") != 0
    rows = runner.load("out").sort_by("algorithm").to_pylist()
    assert [(row["algorithm"], row["objective"], row["counts"]) for row in rows] == [
        *[("good", 1, "nothing")] * 2,
        *[("highs", 4, "nothing")] * 2,
    ]
    assert all("oh dear" in path.read_text() for path in Path("out/errors").iterdir())
    Path("started").unlink()
    for command in ("report out", "verify out", "merge out --output joined"):
        assert main(command.split()) == 0
    assert not Path("started").exists()


def test_a_new_build_makes_new_runs():
    for answer in (1, 1, 2):
        script("mine", f"echo v {answer}")
        assert sweep("mine", "cpu_limit=20") == 0
    assert len(Path("started").read_text()) == 4


def test_a_program_without_a_limit_on_time_is_refused_at_once(capsys):
    script("mine", "echo v 1")
    assert sweep("mine") == 2
    assert "add cpu_limit=10" in capsys.readouterr().err
