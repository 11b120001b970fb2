import pytest

from problems.data.items import Items
from tests.problems.formats.samples import fault, is_the_sample, items_of, read, read_all

DAT = "3 2 14\n5 7 9\n1 2 3\n6 5 4\n4 10\n"
MKNAP2 = "2 3 // sizes\n5 7 9\n4 10\n1 2 3\n6 5 4\n\n14\n"


def titled(*names):
    return "".join(f" +++++\n\n problem {name}.DAT\n\n +++++\n{MKNAP2}" for name in names)


@pytest.mark.parametrize(("text", "format"), [(DAT, "knapsack_dat"), (MKNAP2, "mknap2")])
def test_the_two_layouts_of_dat_files_are_told_by_their_lines(tmp_path, text, format):
    instance = read(tmp_path, text, Items, "a.dat")
    assert instance.format == format and is_the_sample(instance)


def test_without_lines_the_layout_must_be_named(tmp_path):
    text = DAT.replace("\n", " ")
    assert "format=knapsack_dat or format=mknap2" in fault(tmp_path, text, Items, "a.dat")
    assert is_the_sample(read(tmp_path, text, Items, format="knapsack_dat"))


def test_decimals_are_exact(tmp_path):
    instance = read(tmp_path, "3 1 8706.1\n600.1 8106.00 2.5e-1\n.5 1 2e1\n1.55\n", Items)
    assert (instance.optimum, instance.data.profit_scale) == (8706.1, 100)
    assert items_of(instance.data) == {
        "profits": [60010, 810600, 25],
        "weights": [[5, 10, 200]],
        "capacities": [15],
    }


def test_many_problems_and_an_unknown_optimum(tmp_path):
    instances = read_all(tmp_path, "2\n" + DAT + DAT.replace("14", "0"), Items, "set.txt")
    assert [(each.name, each.optimum) for each in instances] == [("set:1", 14), ("set:2", None)]


def test_the_example_in_the_prose_is_no_problem(tmp_path):
    instances = read_all(tmp_path, f"Two problems.\nEXAMPLE\n{MKNAP2}{titled('A', 'B')}", Items)
    assert [instance.name for instance in instances] == ["A", "B"]
    assert all(map(is_the_sample, instances))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DAT[:-4], "line 1: a problem of 3 items and 2 knapsacks takes 14 numbers"),
        (DAT + "7\n", "line 6: the stated sizes leave 1 numbers over"),
        ("3\n" + DAT + DAT, "line 1: the header gives 3 problems, but there are 2"),
        ("A collection of 3 problems\n" + titled("A", "B"), "gives 3 problems, but there are 2"),
        (titled("A", "B")[:-4], "line 18: a problem of 3 items"),
        (DAT.replace("7", "-7"), "line 2: '-7' is negative"),
        (DAT.replace("7", "7,5"), "Write decimals with a point"),
        (DAT.replace("14", "22"), "line 1: the optimum 22 exceeds all profits"),
        (DAT.replace("7", "1e17"), "more than 2^53"),
        ("99999999999 2 0\n1 2\n", "over the limit"),
        ("3 2\n5 7 9\n1 2 3\n6 5 4\n4 10\n14\n", "should each end a line"),
    ],
)
def test_faults(tmp_path, text, cause):
    assert cause in fault(tmp_path, text, Items, "a.dat")
