from pathlib import Path

import pytest

from problems.errors import InputError
from runner.planning.optima import read_optima_csv
from tests.runner.config.workspace import PATH_OF_THREE, TRIANGLE_AND_TAIL, plan, write

CLEAN = "instance,optimum\nKöln,5\nC125.9,8706.1\n"


def optima(command):
    cells = plan(f"{command} algorithms=shc").cells
    return [cell.instance.optimum for cell in cells]


def read(content):
    Path("best.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return {name: value for (_, name), value in read_optima_csv(Path("best.csv")).items()}


def test_the_users_optimum_beats_the_instances_which_beats_the_problems():
    write("f.cnf", "p cnf 1 2\n1 0\n-1 0\n")
    assert optima("problem=sat instances=f.cnf") == [0]
    assert optima("problem=sat instances=f.cnf optima.f=1") == [1]
    assert optima(
        "problem=max_clique instances=[hamming6-2,hamming6-4] optima={hamming6-2:30}"
    ) == [
        30,
        4,
    ]


@pytest.mark.parametrize("name", ["C125.9", "c125.9", "C125.9.clq", "graphs/C125.9.clq.gz"])
def test_an_instance_may_go_by_its_files_name(name):
    write("C125.9.clq", TRIANGLE_AND_TAIL)
    write("C125.clq", PATH_OF_THREE)
    assert optima(f"problem=max_clique instances=[C125.9.clq,C125.clq] optima.{name}=3") == [
        3,
        None,
    ]


def test_a_problem_column_keeps_problems_apart():
    write("g.clq", TRIANGLE_AND_TAIL)
    write("best.csv", "problem,instance,optimum\nmax_clique,g,3\nvertex_cover,g,2\n")
    assert optima("problem=[max_clique,vertex_cover] instances=g.clq optima=best.csv") == [3, 2]


def test_a_likely_misspelling_in_the_table_is_pointed_out(capsys):
    write("karate.clq", TRIANGLE_AND_TAIL)
    write("best.csv", "karat,3\n")
    assert optima("problem=max_clique instances=karate.clq optima=best.csv") == [None]
    assert "no optimum for karate, and names karat" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("latin-1"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace("06.1", "06,1"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Köln,5\nC125.9,8706.1",
        "# of my\n# two own\n# small graphs\nKöln,5\nC125.9,8706.1",
        "instance,optimum,note\nKöln,5\nC125.9,8706.1,a;b\n",
        CLEAN + "Total,8711.1\n",
        "Köln;5,0\nC125.9;8.706,1",
        'My results,,\n,,\n" Best known ",Note,Name\n5,,Köln\n\n"8,706.1",x,C125.9\nN/A,,other\n',
    ],
)
def test_a_table_as_people_save_it(content):
    assert read(content) == {"Köln": 5, "C125.9": 8706.1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "cannot tell which columns"),
        ("a,b,c\nx,1,2\n", "cannot tell which columns"),
        ("instance,optimum\n", "holds no optimum"),
        ("instance,optimum\na,>=34\n", "line 2: the optimum '>=34' is not a number"),
        ("instance,optimum\na,1\na,2\n", "line 3: a has another optimum"),
        ("instance,optimum\na,8706,1\n", "line 2: more cells"),
        ("instance,optimum\n,4\n", "line 2: the optimum 4 has no instance"),
        ('instance,optimum\na,"1,234"\n', "line 2: 1,234 is ambiguous"),
        ("instance;optimum\na;1.234\n", "line 2: 1.234 is ambiguous"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_doubtful_table_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
