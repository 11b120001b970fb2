"""What to tell a user whose catalogue instances are unavailable."""

import textwrap
from collections.abc import Mapping

from problems.sources.catalogue.entries import entries
from problems.sources.catalogue.shelf import download_folder, user_folders

_MOST_NAMES_LISTED = 16


def advise(left_out: Mapping[str, str], suggest_fetch: bool = True) -> str:
    """Say which instances are left out, why, and how to get them. Empty if none is."""
    if not left_out:
        return ""
    lines = []
    for reason in dict.fromkeys(left_out.values()):
        names = [name for name in left_out if left_out[name] == reason]
        listed = ", ".join(names[:_MOST_NAMES_LISTED])
        if len(names) > _MOST_NAMES_LISTED:
            listed += f" and {len(names) - _MOST_NAMES_LISTED} more"
        count = f"{len(names)} instance{'s' * (len(names) > 1)}"
        text = f"Left out {count} not found here, as {reason}: {listed}."
        lines += textwrap.wrap(text, 80, break_on_hyphens=False)
    lines += [
        f"RUNNER_INSTANCES names {folder}, which is not a folder."
        for folder in user_folders()
        if not folder.is_dir()
    ]
    example = entries()[next(iter(left_out)).lower()].file
    lines += [
        f"Put the files (such as {example}) in a folder that RUNNER_INSTANCES names,",
        f"or in {download_folder()}",
    ]
    if suggest_fetch:
        lines.append("With a network, `python -m runner instances fetch` downloads them.")
    return "\n".join(lines)
