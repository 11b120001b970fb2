import errno
import json
import os

import pyarrow.parquet as pq
import pytest

from problems.errors import InputError
from runner.store.parts import list_parts, write_part
from runner.store.reading import load
from runner.store.schema import RUN_SCHEMA
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for
from tests.runner.sweeping import snapshot, stored_rows


def flip_a_bit(content):
    return content[:200] + bytes([content[200] ^ 1]) + content[201:]


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "one_bit": flip_a_bit,
}


def test_a_run_is_stored_once_however_often_it_is_added(tmp_path):
    with open_writer(tmp_path) as writer:
        assert writer.add(rows_for([1, 2, 2])) == 2
    with open_writer(tmp_path) as writer:
        assert writer.add(rows_for([2, 3])) == 1
    assert [row["seed"] for row in stored_rows(tmp_path)] == [1, 2, 3]
    assert pq.read_table(tmp_path / "runs").schema.names == RUN_SCHEMA.names


def test_rows_are_kept_when_the_sweep_raises(tmp_path):
    with pytest.raises(KeyError), open_writer(tmp_path) as writer:
        writer.add(rows_for([1]))
        raise KeyError
    assert len(stored_rows(tmp_path)) == 1


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_part_is_set_aside_with_a_warning(tmp_path, caplog, damage):
    write_part(tmp_path, rows_for([1]))
    path = write_part(tmp_path, rows_for([2]))
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    with open_writer(tmp_path) as writer:
        assert writer.stored.of("a").tolist() == [1]
    assert path.name in caplog.text
    assert (tmp_path / "damaged" / path.name).exists()
    assert not path.exists()


def test_a_reader_skips_a_damaged_part_and_leaves_it_there(tmp_path, caplog):
    write_part(tmp_path, rows_for([1]))
    (tmp_path / "runs" / "broken.parquet").write_text("PAR1")
    assert load(tmp_path, ["seed"]).to_pydict() == {"seed": [1]}
    assert "broken.parquet" in caplog.text
    assert len(list_parts(tmp_path)) == 2


def test_parts_that_overlap_are_trimmed(tmp_path):
    write_part(tmp_path, rows_for([1, 2, 3]))
    write_part(tmp_path, rows_for([3, 4]))
    with open_writer(tmp_path):
        assert [row["seed"] for row in stored_rows(tmp_path)] == [1, 2, 3, 4]


@pytest.mark.parametrize("newer", ["manifest", "part"])
def test_a_newer_format_is_refused_and_nothing_is_touched(tmp_path, newer):
    with open_writer(tmp_path) as writer:
        writer.add(rows_for([1]))
    (tmp_path / "runs" / "broken.parquet").write_bytes(bytes(10**5))
    if newer == "manifest":
        (tmp_path / "manifest.json").write_text(json.dumps({"format_version": 4}))
    else:
        rows = rows_for([2]).select(["seed"])
        rows = rows.replace_schema_metadata({"compset_runner_format": "4"})
        pq.write_table(rows, tmp_path / "runs" / "new.parquet")
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match="format version 4"), open_writer(tmp_path):
        pass
    with pytest.raises(InputError, match="format version 4"):
        load(tmp_path)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("number", "advice"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "can write to")]
)
def test_a_write_that_fails_is_explained_and_harms_nothing(tmp_path, monkeypatch, number, advice):
    with open_writer(tmp_path) as writer:
        writer.add(rows_for([1]))
    before = snapshot(tmp_path)

    def fail(descriptor):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=advice), open_writer(tmp_path) as writer:
        writer.add(rows_for([2]))
    assert snapshot(tmp_path) == before


def test_somebody_elses_config_is_not_overwritten(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    with pytest.raises(InputError, match="no sweep wrote"), open_writer(tmp_path):
        pass
    with pytest.raises(InputError, match="is a file"), open_writer(tmp_path / "config.yaml"):
        pass
    assert snapshot(tmp_path) == {tmp_path / "config.yaml": b"mine"}
