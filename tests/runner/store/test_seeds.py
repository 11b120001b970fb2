import pyarrow as pa
from hypothesis import given, settings, strategies as st

from runner.plan import share_of
from runner.store.seeds import StoredSeeds

RUNS = st.lists(st.tuples(st.sampled_from("abc"), st.integers(0, 12)))


@settings(derandomize=True, deadline=None)
@given(st.lists(RUNS, max_size=4))
def test_stored_seeds_behave_like_a_set(tables):
    stored, oracle = StoredSeeds(), set()
    for runs in tables:
        expected = [run not in oracle and not oracle.add(run) for run in runs]
        cells = pa.array([cell for cell, _ in runs], pa.string())
        table = pa.table({"cell_id": cells, "seed": pa.array([s for _, s in runs], pa.int64())})
        assert stored.add(table).tolist() == expected
    assert stored.count() == len(oracle)
    missing = stored.missing("a", [range(2, 5), range(9, 15)], (0, 1))
    assert missing.tolist() == [s for s in (2, 3, 4, *range(9, 15)) if ("a", s) not in oracle]


@settings(derandomize=True, deadline=None)
@given(st.text("0123abcdef"), st.integers(0, 50), st.integers(0, 40), st.integers(1, 9))
def test_shards_split_a_cell_evenly_and_keep_their_runs_as_it_grows(cell, first, count, shards):
    seeds = range(first, first + count)
    shares = [share_of(cell, seeds, (index, shards)) for index in range(shards)]
    assert sorted(seed for share in shares for seed in share) == list(seeds)
    assert max(map(len, shares)) - min(map(len, shares)) <= 1
    for index, share in enumerate(shares):
        assert set(share) <= set(share_of(cell, range(100), (index, shards)))
