import pytest

from runner.store import compaction, writer
from runner.store.compaction import MOST_SMALL_PARTS, compact
from runner.store.parts import each_part, list_parts, write_part
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for
from tests.runner.sweeping import stored_rows

SEEDS = list(range(MOST_SMALL_PARTS + 1))


@pytest.fixture
def crowded(tmp_path):
    for seed in SEEDS:
        write_part(tmp_path, rows_for([seed]))
    return tmp_path


def seeds_on_disk(folder):
    return [row["seed"] for row in stored_rows(folder)]


def test_many_flushes_leave_few_files(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_FLUSH_SECONDS", 0)
    with open_writer(tmp_path) as store:
        for seed in range(100):
            store.add(rows_for([seed]))
            store.flush_if_due()
            assert len(list_parts(tmp_path)) <= MOST_SMALL_PARTS
    assert seeds_on_disk(tmp_path) == list(range(100))


def test_large_parts_are_left_alone(crowded, monkeypatch):
    monkeypatch.setattr(compaction, "_SMALL_BYTES", 100)
    before = list_parts(crowded)
    compact(crowded)
    assert list_parts(crowded) == before


def test_a_reader_misses_no_run_when_parts_are_joined_under_it(crowded):
    parts = each_part(crowded)
    seen = next(parts)[1]["seed"].to_pylist()
    compact(crowded)
    seen += [seed for _, rows in parts for seed in rows["seed"].to_pylist()]
    assert set(seen) == set(SEEDS)


def test_a_changed_part_is_not_laundered(crowded):
    smallest = min(list_parts(crowded), key=lambda path: path.stat().st_size)
    forged = write_part(crowded, rows_for([0], cell_id="")).replace(smallest)
    compact(crowded)
    assert forged.exists()
    assert len(list_parts(crowded)) < len(SEEDS)
