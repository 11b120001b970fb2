"""How a folder's runs are shown: which of them, under what names, and against what targets."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal, Self, TypedDict, get_args

from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.analysis.labels import setting_text
from runner.analysis.merits import MERITS, TOTALS
from runner.analysis.sample import CellKey, Cost
from runner.analysis.selection import Selection, check_selection, is_selected, matches, pairs_in
from runner.planning.optima import read_optima
from runner.request import values
from runner.store.durable import write_durably
from runner.store.manifest import VIEW, Manifest, read_manifest
from runner.store.schema import CELL_FIELDS

_NAMED = ("algorithm", "instance")
Values = str | PathLike[str] | Mapping[str, float]


class ViewKeys(TypedDict, total=False):
    """What changes a view. docs/revising.md and docs/publishing.md describe the keys."""

    focus: str | None
    cost: Cost | None
    only: Mapping[str, Any]
    without: Mapping[str, Any]
    rename: Mapping[str, str]
    order: Sequence[str]
    optima: Values
    targets: Values
    all_revisions: bool
    all_pairs: bool
    columns: Sequence[str] | Mapping[str, str | None]
    groups: Literal["family", "size"] | Mapping[str, Any]
    totals: Sequence[str]
    collapse: bool
    caption: str
    reset: bool


@dataclass(frozen=True)
class View:
    focus: str | None = None
    cost: Cost | None = None
    only: Selection = field(default_factory=dict)
    without: Selection = field(default_factory=dict)
    rename: Mapping[str, str] = field(default_factory=dict)
    """Of algorithms and instances."""
    order: Sequence[str] = ()
    optima: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By problem and instance."""
    targets: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Like `optima`, but a run may beat them."""
    all_revisions: bool = False
    all_pairs: bool = False
    columns: Mapping[str, str | None] = field(default_factory=dict)
    """Those of the designed table, each with any heading of the user's. The rest also design it."""
    groups: str | Selection = field(default_factory=dict)
    totals: Sequence[str] = ()
    collapse: bool = False
    caption: str = ""

    @property
    def is_designed(self) -> bool:
        return any((self.columns, self.groups, self.totals, self.collapse, self.caption))

    def shows(self, cell: CellKey) -> bool:
        is_left_out = any(matches(cell, *pair) for pair in pairs_in(self.without))
        return is_selected(cell, self.only) and not is_left_out

    def name(self, cell: CellKey, kind: str) -> str:
        """What the cell's algorithm or instance is called. The longest key that fits decides."""
        keys = (key for key in self.rename if matches(cell, kind, key))
        return self.rename.get(max(keys, key=len, default=""), getattr(cell, kind))

    def place(self, cell: CellKey, kind: str) -> int:
        """The position of its algorithm or instance in `order`."""
        fits = (matches(cell, kind, each) for each in self.order)
        return [*fits, True].index(True)

    def as_stored(self, selection: Selection) -> Selection:
        """The selection with the stored names in place of any new ones."""
        return {
            key: _stored_names(self.rename, names) if key in _NAMED else names
            for key, names in selection.items()
        }

    def changed(self, manifest: Manifest, keys: ViewKeys) -> Self:
        """This view with the keys that are given, each checked against the folder's cells."""
        values.known_keys(dict(keys), list(ViewKeys.__annotations__), "")
        given: dict[str, Any] = {key: value for key, value in keys.items() if value is not None}
        view, cells = type(self)() if given.pop("reset", False) else self, planned_cells(manifest)
        if given.get("cost") not in (None, *get_args(Cost)):
            raise InputError.unknown("cost", str(given["cost"]), get_args(Cost))
        if "rename" in given:
            pairs = _mapping("rename", given["rename"]).items()
            given["rename"] = {str(old): values.text("rename", new) for old, new in pairs}
        view = replace(view, rename=given.get("rename", view.rename))
        stored = partial(_stored_names, view.rename)
        for key in given.keys() & {"only", "without"}:
            given[key] = view.as_stored(selection_of(key, given[key]))
            check_selection(cells, pairs_in(given[key]))
        for key in given.keys() & {"optima", "targets"}:
            if isinstance(stated := given[key], Mapping):
                stated = {old: v for name, v in stated.items() for old in stored([name])}
            given[key] = _by_instance(key, stated, cells)
        if "order" in given:
            given["order"] = stored(values.elements("order", given["order"]))
        view = replace(view, **given | dict(_design(given, cells)))
        for name in [*given.get("rename", ()), *given.get("order", ())]:
            if not any(matches(cell, kind, name) for cell in cells for kind in _NAMED):
                known = {each for cell in cells for each in (cell.algorithm, cell.instance)}
                raise InputError.unknown("algorithm or instance", name, known)
        if given.keys() & {"only", "without"} and cells and not any(map(view.shows, cells)):
            raise InputError("These filters leave no run. Loosen them, or start anew with reset.")
        return view


def read_view(folder: Path) -> View:
    """What the folder remembers. At first, that is the focus of its latest sweep."""
    try:
        return View(**json.loads((folder / VIEW).read_bytes()))
    except FileNotFoundError:
        configs = [each.get("config", "") for each in read_manifest(folder)["invocations"]]
        found = re.search(r"(?m)^focus: '?(?!null$)(.+?)'?$", "".join(configs[-1:]))
        return View(focus=found and found[1])
    except (OSError, ValueError, TypeError) as error:
        cause = "cannot be read as a report's settings. Mend it, or delete it."
        raise InputError.at(folder / VIEW, None, cause) from error


def write_view(folder: Path, view: View) -> None:
    if view != read_view(folder) or (view.focus and not (folder / VIEW).exists()):
        write_durably(folder, VIEW, json.dumps(asdict(view), indent=1).encode())


def planned_cells(manifest: Manifest) -> list[CellKey]:
    return [CellKey(*(cell[each.name] for each in CELL_FIELDS)) for cell in manifest["cells"]]


def selection_of(key: str, given: Any) -> Selection:
    def texts(name: str, wanted: Iterable[Any]) -> list[str]:
        return [setting_text(plain_value(each)) for each in values.elements(name, wanted)]

    return {str(name): texts(str(name), wanted) for name, wanted in _mapping(key, given).items()}


def _stored_names(rename: Mapping[str, str], names: Iterable[Any]) -> list[str]:
    """The names, with each new one, or a label that starts with one, as it is stored."""

    def stored(name: str) -> list[str]:
        fitting = {old: new for old, new in rename.items() if f"{name} (".startswith(f"{new} (")}
        return [old + name.removeprefix(new) for old, new in fitting.items()] or [name]

    return [each for name in map(str, names) for each in stored(name)]


def _design(given: dict[str, Any], cells: list[CellKey]) -> Iterator[tuple[str, Any]]:
    """The keys that design the table, checked and in the form in which they are kept."""
    for key, known in ("columns", MERITS), ("totals", TOTALS):
        if key in given:
            is_named = isinstance(given[key], Mapping)
            named = (
                given[key]
                if is_named
                else dict.fromkeys(map(str, values.elements(key, given[key])))
            )
            for name in (name for name in named if name not in known):
                raise InputError.unknown(key.removesuffix("s"), str(name), known)
            headings = {name: text and values.text(key, text) for name, text in named.items()}
            yield key, headings if key == "columns" else list(named)
    if isinstance(groups := given.get("groups"), Mapping):
        yield "groups", (groups := selection_of("groups", groups))
        check_selection(cells, (("instance", pattern) for _, pattern in pairs_in(groups)))
    elif groups not in (None, "family", "size"):
        raise values.refusal("groups", groups, "family, size, or names with their instances")
    if not isinstance(given.get("caption", ""), str):
        raise values.refusal("caption", given["caption"], "text")
    for key in given.keys() & {"collapse", "all_revisions", "all_pairs"}:
        yield key, values.flag(key, given[key])


def _mapping(key: str, given: Any) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping):
        raise values.refusal(key, given, "a dict")
    return given


def _by_instance(key: str, given: Values, cells: list[CellKey]) -> dict[str, dict[str, float]]:
    is_file = isinstance(given, str | PathLike)
    stated = read_optima(fspath(given) if is_file else dict(_mapping(key, given)))  # type: ignore[arg-type]
    found: dict[str, dict[str, float]] = {}
    for cell in cells:
        if (value := stated.of(cell.problem, cell.instance)) is not None:
            found.setdefault(cell.problem, {})[cell.instance] = value
    stated.review([] if is_file else list(_mapping(key, given)), [])
    if is_file and not found:
        raise InputError(f"{given} names none of the folder's instances.")
    return found
