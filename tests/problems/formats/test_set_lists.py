import pytest

from problems.errors import InputError
from problems.set_cover import SetCover


@pytest.fixture
def read(tmp_path):
    def read(text, format=None):
        (tmp_path / "sets.txt").write_text(text)
        return SetCover.read(tmp_path / "sets.txt", format)[0]

    return read


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (" 2 3\n 40 50\n 60\n 2\n 1 3\n 3\n 3 2 2\n", "scp"),
        ("2 3\n40 1 1\n50 1 2\n60 2 2 1\n", "spp"),
    ],
)
def test_both_layouts_give_the_same_sets(read, text, format):
    instance = read(text)
    sets = instance.data
    assert (instance.format, sets.row_count, sets.costs.tolist()) == (format, 2, [40, 50, 60])
    assert (sets.starts.tolist(), sets.rows.tolist()) == ([0, 1, 2, 4], [0, 1, 0, 1])


def test_a_row_that_nothing_covers_is_pointed_out(read):
    assert "no column covers row 2" in read("2 1\n40 1 1\n").notes[0]


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("2 2\n4 5\n1 1\n2 1", "scp", "line 1: the header gives 2 rows, but there are 1"),
        ("1 2\n4 5\n1 3\n", "scp", "line 3: column 3 is out of range"),
        ("1 2\n4 5\n1 1\n1 2\n", "scp", "line 4: numbers are left over"),
        ("1 2\n4 1 1\n5 1 0\n", "spp", "line 3: row 0 is out of range"),
        ("1 1\n-4 1 1\n", "spp", "line 2: '-4' is negative"),
        ("1 40000000\n4 1 1\n", "spp", "gives 40,000,000 columns, but there are 1"),
    ],
)
def test_faults_name_their_line(read, text, format, message):
    with pytest.raises(InputError, match=message):
        read(text, format)


@pytest.mark.parametrize(
    ("name", "sizes"), [("scp/scp41.txt", (200, 1000, 4009)), ("spp/sppnw41.txt", (17, 197, 740))]
)
def test_real_files(shared, name, sizes):
    sets = SetCover.read(shared / "formats" / name)[0].data
    assert (sets.row_count, sets.n, len(sets.rows)) == sizes
