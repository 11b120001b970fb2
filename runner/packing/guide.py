"""What an archive tells its readers: the instances, the versions, and how to repeat the runs."""

import os
import shlex
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from algorithms.program.build import digest_of
from problems.sources.catalogue.entries import entries
from runner.config.snapshot import GLOBAL, objects_named_in, with_paths
from runner.config.yaml_files import as_yaml
from runner.report.exports.spreadsheet import csv_text
from runner.request.values import Tree, without
from runner.store.manifest import Manifest
from runner.text import printable
from runner.verification.rebuilding import Rebuilt
from runner.verification.shares import Share

_Place = Callable[[Path], Path]
"""Gives a file's place in the archive."""
_TEXT = """# A study made with compset-runner

Open report.html for the results. The rows are in runs/, as Parquet. The plug-ins, programs and
instance files are in sources/, and instances.csv lists every instance with its hash.

## Check it

These commands run the code in sources/, so read that first. In this folder:

    python -m runner verify .
    python -m runner report .

## Repeat it

{repeats}
## Versions

{versions}
"""


def write_guide(
    draft: Path,
    manifest: Manifest,
    rebuilt: Rebuilt,
    place: _Place,
    instance_files: dict[Path, Path],
    gaps: list[str],
) -> None:
    """`instance_files` gives, for each place in the archive, the file that belongs there."""
    invocations = {each["config"]: each for each in manifest["invocations"]}.values()
    needed = [each for each in invocations if each["config"] in rebuilt.moves or each.get("call")]
    places = {file: spot for spot, file in instance_files.items()}
    repeats = (
        _repeat(draft, number, each, rebuilt.shares.get(each["config"], {}), place, places)
        for number, each in enumerate(needed, 1)
    )
    versions = dict.fromkeys(map(_versions, manifest["invocations"]))
    text = _TEXT.format(repeats="\n".join(repeats), versions="\n".join(versions))
    if gaps:
        text += "\n## What is lacking\n\n" + "".join(map(_block, gaps))
    (draft / "README.md").write_text(text, encoding="utf-8")
    listed = pa.Table.from_pylist(list(_instances(draft, manifest, instance_files)))
    (draft / "instances.csv").write_text(csv_text(listed), encoding="utf-8")


def _repeat(
    draft: Path,
    number: int,
    invocation: Tree,
    shares: dict[str, Share],
    place: _Place,
    places: dict[Path, Path],
) -> str:
    """Write a sweep's settings as an experiment, and return the lines that run it."""
    config = invocation["config"]
    home = place(Path(with_paths(config)[1]["working_folder"]))
    enter = shlex.join(["cd", f"./{home.relative_to(draft)}"])
    if objects_named_in(config):
        scripts = [os.path.relpath(place(Path(p)), home) for p in invocation.get("scripts", ())]
        runs = [shlex.join(["python", f"./{script}"]) for script in scripts[:1]]
        call = _block(invocation.get("call") or "")
        return f"Sweep {number} was this call from Python:\n\n{call}" + "".join(
            f"Its script repeats it:\n\n{_block(f'({enter} && {run})')}" for run in runs
        )
    settings, origin = with_paths(config, lambda path: os.path.relpath(place(Path(path)), home))
    spelt = {file: os.path.relpath(spot, home) for file, spot in places.items()}
    if not (settings := _narrowed(settings, shares, spelt))["problems"]:
        return ""
    experiment = draft / "repeat" / "experiment" / f"sweep{number}.yaml"
    experiment.parent.mkdir(parents=True, exist_ok=True)
    portable = as_yaml(without(settings, "executor", "output", "shard", "focus"))
    experiment.write_text(GLOBAL + portable, encoding="utf-8")
    folders = [each for each in origin["config_dirs"] if (home / each).is_dir()]
    words = ["python", "-m", "runner"]
    words += [f"--config-dir={f}" for f in (*folders, os.path.relpath(draft / "repeat", home))]
    words += [f"+experiment=sweep{number}", f"output={os.path.relpath(draft / 'repeated', home)}"]
    return _block(f"({enter} && {shlex.join(words)})")


def _narrowed(settings: Tree, shares: dict[str, Share], spelt: dict[Any, str]) -> Tree:
    """The settings without what has been dropped, mended or deleted since.

    `spelt` has each instance file's path as the experiment must give it.
    """
    problems = {}
    for name, share in shares.items():
        own = settings["problems"][name]
        sections = own.get("algorithm") or settings["algorithm"]
        sections = {
            part.section: dict(sections[part.section])
            for each in share.algorithms
            for part in each.parts()
        }
        for (section, key), used in share.values.items():
            if isinstance(listed := sections[section].get(key), list):
                sections[section][key] = [listed[place] for place in sorted(used)]
        kept = [
            spelt.get(spec, spec)
            for place, files in share.instances.items()
            for spec in files or [own["instances"][place]]
        ]
        if share.algorithms:
            problems[name] = own | {
                "algorithms": [each.name for each in share.algorithms],
                "algorithm": sections,
                "instances": kept or None,
            }
    return without(settings, "algorithms", "algorithm") | {"problems": problems}


def _versions(invocation: Tree) -> str:
    versions = [f"{name} {version}" for name, version in invocation["versions"].items()]
    commit = [f"commit {commit}"] if (commit := invocation.get("git_commit")) else []
    return _block(f"{', '.join(versions + commit)}, on {invocation['cpu']}")


def _block(text: str) -> str:
    """Indented, so that Markdown takes it as it is."""
    return f"    {printable(text)}\n\n"


def _instances(draft: Path, manifest: Manifest, files: dict[Path, Path]) -> Iterator[Tree]:
    """Each instance with the hash of its content, and then each file with that of its bytes."""
    own = {file.name.lower() for file in files} | {file.stem.lower() for file in files}
    known = without(entries(), *own)
    for name, digest in sorted({(c["instance"], c["instance_hash"]) for c in manifest["cells"]}):
        address = " ".join(entry.addresses) if (entry := known.get(name.lower())) else None
        yield {"kind": "instance", "name": name, "sha256": digest, "address": address}
    for place, file in sorted(files.items()):
        name, digest = str(place.relative_to(draft)), digest_of(str(file)).hex()
        yield {"kind": "file", "name": name, "sha256": digest, "address": None}
