"""Taking stock of the parts before a writer adds to them."""

import logging
from pathlib import Path

from runner.store.manifest import MANIFEST, read_manifest, write_manifest
from runner.store.parts import DamagedPart, is_outdated, list_parts, read_part, replace_parts
from runner.store.seeds import KEY_COLUMNS, StoredSeeds

DAMAGED = "damaged"


def repair(folder: Path) -> StoredSeeds:
    """Set damaged parts aside, remove repeated runs and migrate old parts. Returns what is left."""
    stored = StoredSeeds()
    damaged, to_rewrite = {}, {}
    # Largest first, so that where parts overlap, the small ones are rewritten.
    for path in sorted(list_parts(folder), key=lambda path: -path.stat().st_size):
        try:
            is_new = stored.add(read_part(path, KEY_COLUMNS, sealed=True))
        except DamagedPart as damage:
            damaged[path] = damage
            continue
        if not is_new.all() or is_outdated(path):
            to_rewrite[path] = is_new
    # Only now is it certain that no part has a newer format, which forbids any change.
    for path, fault in damaged.items():
        _set_aside(folder, path, fault)
    if to_rewrite:
        if (folder / MANIFEST).exists():  # First, so that from here on older releases keep out.
            write_manifest(folder, read_manifest(folder))
        kept = (read_part(path).filter(is_new) for path, is_new in to_rewrite.items())
        replace_parts(folder, to_rewrite, kept)
    return stored


def _set_aside(folder: Path, path: Path, damage: DamagedPart) -> None:
    (folder / DAMAGED).mkdir(exist_ok=True)
    path.replace(folder / DAMAGED / path.name)
    logging.getLogger(__name__).warning(
        "Warning: %s %s. The damaged part is now in %s, and its runs count as missing.",
        path,
        damage,
        folder / DAMAGED,
    )
