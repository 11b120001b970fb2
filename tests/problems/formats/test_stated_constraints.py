"""Files that state a size or rules beside their data."""

import pytest

import runner

FILES = {
    "max_coverage": ("max_coverage", "4 5 2\n1 2 3\n\n3 4\n1 4 5\n", [1, 4], 5),
    "bmcp": (
        "max_coverage",
        "\nm=3  n=2  knapsack size=4\n\nThe weight of 3 items\n5 2 3\n\nThe profit of 2 elements\n"
        "7 9.5\n\nRelation matix\n1 1\n1 0\n0 1\n",
        [3],
        9.5,
    ),
    "mdplib": ("max_diversity", "3 2\n0 1 1.5\n0 2 2.25\n1 2 2\n", [0, 2], 2.25),
    "qkp": (
        "qubo",
        "r_3\n3\n5 1 1\n0 1\n9\n\n0\n4\n3 2 2\n\nComments\nDensity : 66 %\n",
        [2, 3],
        11,
    ),
    "dckp": ("knapsack", "4 2 5\n\n9 8 7 1\n\n2 2 2 1\n\n1 2\n1 3\n", [2, 3, 4], 16),
}


def solved(tmp_path, problem, text, **keys):
    (path := tmp_path / "input.txt").write_text(text)
    return runner.solve(problem, path, progress=False, **keys)


@pytest.mark.parametrize("format", FILES)
def test_a_file_is_solved_under_what_it_states(tmp_path, format):
    problem, text, solution, objective = FILES[format]
    for given in (None, format):
        found = solved(tmp_path, problem, text, format=given)
        assert (found.solution, found.objective, found.ended_by) == (solution, objective, "proof")


@pytest.mark.parametrize("format", FILES)
def test_a_file_that_is_cut_short_is_refused(tmp_path, format):
    problem, text = FILES[format][:2]
    lines = text.partition("\nComments")[0].splitlines()[:-1]
    with pytest.raises(runner.InputError, match=r"input.txt, line \d+: .* cut short"):
        solved(tmp_path, problem, "\n".join(lines), format=format)


def test_your_size_replaces_the_files_and_your_rules_join_its(tmp_path):
    assert solved(tmp_path, *FILES["mdplib"][:2], max_size=3).objective == 5.75
    found = solved(tmp_path, *FILES["dckp"][:2], rules={"conflicts": [2, 3]})
    assert found.solution == [1, 4]
    assert [each.name[::17] for each in found.rules] == ["12", "13", "23"]


def test_files_that_differ_only_in_their_size_are_both_run(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    for size in "23":
        (tmp_path / f"m{size}.txt").write_text(FILES["mdplib"][1].replace("3 2", f"3 {size}", 1))
    keys = {"seeds": 1, "budget": 50, "executor": "local", "report": False, "algorithms": "ts"}
    instances = [str(tmp_path / "m?.txt")]
    runs = runner.sweep(problem="max_diversity", instances=instances, output=tmp_path / "o", **keys)
    assert sorted(runs["objective"].to_pylist()) == [2.25, 5.75]


def test_a_matrix_of_distances_keeps_its_names(tmp_path):
    text = ",x,y,z\nx,0,1,5\ny,1,0,2\nz,5,2,0\n"
    assert solved(tmp_path, "max_diversity", text, size=2).solution == ["x", "z"]


def test_a_table_of_points_keeps_its_names(tmp_path):
    text = "name,x,y\nann,0,0\nbo,3,4\ncy,1,1\ndi,2,1\n"
    found = solved(tmp_path, "max_diversity", text, size=2)
    assert (found.solution, found.objective) == (["ann", "bo"], 5)
