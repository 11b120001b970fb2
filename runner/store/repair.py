"""Taking stock of the parts before a writer adds to them."""

import logging
from pathlib import Path

from runner.store.compaction import replace_parts
from runner.store.parts import DamagedPart, list_parts, read_part
from runner.store.seeds import KEY_COLUMNS, StoredSeeds

DAMAGED = "damaged"


def repair(folder: Path) -> StoredSeeds:
    """Set damaged parts aside and remove repeated runs. Returns what is left."""
    stored = StoredSeeds()
    damaged, repeating = {}, {}
    # Largest first, so that of a compaction cut short the new part stays and its sources go.
    for path in sorted(list_parts(folder), key=lambda path: -path.stat().st_size):
        try:
            is_new = stored.add(read_part(path, KEY_COLUMNS, sealed=True))
        except DamagedPart as damage:
            damaged[path] = damage
            continue
        if not is_new.all():
            repeating[path] = is_new
    # Only now is it certain that no part has a newer format, which forbids any change.
    for path, is_new in repeating.items():
        replace_parts(folder, [path], read_part(path).filter(is_new))
    for path, fault in damaged.items():
        _set_aside(folder, path, fault)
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
