from runner.cli import main
from runner.store.reading import missing_runs, read_errors, read_manifest
from tests.runner.sweeping import Sweep, results, snapshot, without_report


def merge(*sources, into):
    return without_report(["merge", *map(str, sources), "--output", str(into)])


def test_shards_merge_into_the_whole_sweep(tmp_path):
    sweep = Sweep(tmp_path, seeds=10)
    shards = [tmp_path / "shards" / str(index) for index in range(3)]
    for index, shard in enumerate(shards):
        assert sweep.run(shard=f"{index}/3", output=shard) == 0
        assert missing_runs(shard) == {}
    assert sum(len(results(shard)) for shard in shards) == 20
    before = snapshot(tmp_path / "shards")

    assert merge(*shards[:2], into=sweep.output) == 0
    assert sum(missing_runs(sweep.output).values()) == len(results(shards[2]))
    assert merge(*shards, sweep.output, into=sweep.output) == 0
    assert results(sweep.output) == sweep.undisturbed()
    assert len(read_manifest(sweep.output)["invocations"]) == 3
    assert main(["verify", str(sweep.output)]) == 0
    assert snapshot(tmp_path / "shards") == before


def test_overlapping_folders_merge_without_repeats_or_stale_failures(tmp_path):
    sweep = Sweep(tmp_path)
    expected = sweep.undisturbed()
    sweep.run(first_seed=4, seeds=8, output=tmp_path / "late")
    sweep.cue(**{"raise": [expected[0]["solution"], expected[5]["solution"]]})
    sweep.run(seeds=8, output=tmp_path / "early")
    merge(tmp_path / "early", tmp_path / "late", into=sweep.output)
    assert results(sweep.output) == expected[1:]
    assert [error["seed"] for error in read_errors(sweep.output)] == [0]
    assert len(list(sweep.output.glob("errors/*"))) == 1
    assert [cell["seeds"] for cell in read_manifest(sweep.output)["cells"]] == [[[0, 12]]] * 2


def test_a_mistyped_source_stops_the_merge_before_it_writes(tmp_path, capsys):
    assert merge(tmp_path / "nowhere", into=tmp_path / "all") == 2
    assert "is not a folder" in capsys.readouterr().err
    assert not (tmp_path / "all").exists()
