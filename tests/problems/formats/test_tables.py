import datetime
import math

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from problems.errors import InputError
from problems.feature_selection import FeatureSelection

PLAIN = "size,town,class\n1.5,Köln,a\n1200,,b\n,New York,a\n-0.25,Köln,b\n"
CELLS = {
    "size": [1.5, 1200, None, -0.25],
    "town": ["Köln", None, "New York", "Köln"],
    "class": ["a", "b", "a", "b"],
}
ARFF = """% A comment
@RELATION towns
@attribute size real
@attribute 'town' {Köln, 'New York'} % Another
@attribute class {a,b}
@DATA
"""


def cells(instance):
    def cell(column, value):
        if math.isnan(value):
            return None
        return column.categories[int(value)] if column.categories else value

    return {c.name: [cell(c, value) for value in c.values] for c in instance.data.columns}


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return FeatureSelection.read(tmp_path / name)[0]

    return read


SPELLINGS = {
    "plain": PLAIN,
    "utf16_tabs": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code_page": PLAIN.encode("cp1252"),
    "german": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "grouped": PLAIN.replace("1200", '"$1,200.00"').replace("-0.25", "(0.25)"),
    "framed": "Our towns,,,,\n,,,,\n" + "".join(f",{row},\n" for row in PLAIN.splitlines()),
    "remarks": f"# Exported today\n{PLAIN}\nSource: a survey\n",
    "totals": PLAIN + "Total,,\n",
    "markers": PLAIN.replace(",,", ", ? ,").replace("\n,", "\nNA,"),
    "index": ",size,town,class\n0,1.5,Köln,a\n1,1200,,b\n2,,New York,a\n3,-0.25,Köln,b\n",
    "row_names": 'size town class\nw 1.5 Köln a\nx 1200 NA b\ny NA "New York" a\nz -.25 Köln b',
    "joined": PLAIN.replace("b\n,", "b\nsize,town,class\n,"),
    "quoted_break": PLAIN.replace("New York", '"New\nYork" '),
    "arff": ARFF + "1.5,Köln,a\n12e2, ?, b % Why\n?,'New York',a\n-.25,Köln,b\n",
    "sparse_arff": ARFF + "{0 1.5}\n{0 1200, 1 ?, 2 b}\n{0 ?,1 'New York'}\n{0 -.25,2 b}\n",
}


@pytest.mark.parametrize("name", ["table.csv", "table.data"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_give_the_same_table(read, spelling, name):
    assert cells(read(SPELLINGS[spelling], name)) == CELLS


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("1.5,2,a\n2.5,3,b\n3.5,4,a\n4.5,4,b\n", [1, 2, 3]),
        ("7,2,1\n2,3,0\n3,4,1\n", [1, 2, 3]),
        ("x,y,a\nx,n,b\no,y,a\no,n,b\n", [1, 2, 3]),
        ("mark,y,kind\nx,n,b\no,y,a\no,n,b\n", ["mark", "y", "kind"]),
        ("0,1,2\n7,2,1\n2,3,0\n", ["0", "1", "2"]),
        ("400.5,401,402,kind\n7,2,3,1\n2,3,3,0\n", ["400.5", "401", "402", "kind"]),
        ("a,a,\n7,2,1\n2,3,0\n", ["a", "a#2", 3]),
    ],
)
def test_header_is_told_from_data(read, text, names):
    assert list(cells(read(text))) == names


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("doors,class\n2,a\n3,b\n4,a\n5more,b\n", "read as categories: doors."),
        ("x,class\n1,no\n2,yes\n3,Yes.\n", "'Yes.' and 'yes' count as different"),
        ("x;class\n1,250;a\n2;b\n", "'1,250' is read as 1250.0"),
    ],
)
def test_doubtful_readings_are_noted(read, text, note):
    assert note in " ".join(read(text).notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN + "#DIV/0!,Köln,a\n", "line 6: column 'size' holds numbers"),
        (PLAIN + '"2,5",Köln,a\n', "line 6: column 'size' holds numbers"),
        ("1.x,5,2,8\n2.5,3,1,1\n3.5,4,1,0\n", "line 1: column 1 holds numbers"),
        (PLAIN + "2,York,UK,a\n", "line 6: expected 3 cells"),
        (PLAIN + "2,Yo", "line 6: expected 3 cells"),
        (PLAIN.replace("New", '"New'), "line 4: the row that starts here cannot be read"),
        ("size,class\n", "at least two rows"),
        ("1\n2\n3\n", "expected a table"),
        (",,\n,,\n", "expected a table"),
        (ARFF + "1,Bonn,a\n", "line 7: 'Bonn' is not among the values of 'town'"),
        (ARFF + "one,Köln,a\n", "line 7: 'size' needs a number"),
        (ARFF + "1,Köln\n", "line 7: expected 3 values"),
        (ARFF + "{3 1}\n", "line 7: expected {INDEX VALUE"),
        (ARFF.replace("real", "relational"), "line 3: expected @data"),
        (ARFF, "the file ends early"),
        (b"PAR1\x15\x00\x15", "damaged or cut short"),
    ],
)
def test_faults_name_their_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def parquet(columns):
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns), sink)
    return sink.getvalue().to_pybytes()


def test_parquet_keeps_its_types(read):
    days = [datetime.date(1970, 1, day) for day in (1, 2, 3, 9)]
    columns = CELLS | {"class": pa.array(CELLS["class"]).dictionary_encode(), "day": days}
    assert cells(read(parquet(columns), "t.parquet")) == CELLS | {"day": [0, 1, 2, 8]}


@pytest.mark.parametrize("values", [[[1], [2]], [1.0, math.inf]])
def test_parquet_column_that_is_no_feature_is_named(read, values):
    with pytest.raises(InputError, match=r"t\.parquet: Column 'odd' holds"):
        read(parquet({"odd": values, "class": [0, 1]}), "t.parquet")


@pytest.mark.parametrize(("name", "shape"), [("wine", (178, 13)), ("sonar", (208, 60))])
def test_real_csv_and_arff_give_the_same_examples(shared, name, shape):
    files = (shared / "formats" / "uci" / f"{name}.{kind}" for kind in ("csv", "arff"))
    tables = (FeatureSelection.read(file)[0].data for file in files)
    one, other = (FeatureSelection(table, holdout=0).examples.training for table in tables)
    assert one.features.shape == shape
    assert (one.features == other.features).all() and (one.classes == other.classes).all()
