"""Which two columns of a table hold the ends of its edges. Where two pairs could, it says so."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

from problems.data.titles import SAVED_INDEX, columns_option, is_id_title, place_of, plain, shown
from problems.errors import InputError

WIDEST_EDGE_LIST = 4  # Two ends, a weight and a time, as KONECT has them.
_WEIGHT_TITLE = re.compile(r"(?i)(edge.?)?weights?|w")
_SOURCE, _TARGET = (
    re.compile(rf"(node|vertex)?({words})(node|vertex)?(id|name)?")
    for words in (
        "source|src|from|start|tail|origin|von|quelle|origen",
        "target|tgt|dst|dest|destination|to|end|head|nach|ziel|destino",
    )
)
_TWINS = re.compile(r"(\w*)1(\w*) \1[2]\2|(\w+)a \3b|(\w*)[ui] \4[vj]|a b|0 1")
_VALUE = re.compile(
    r"(edge)?(weights?|w|score|value|costs?|price|distance|length|count|rating|type|interaction|relation"
    r"|strength|label|sign|time|timestamp|date|year|capacity|directed)"
)
_NUMBER = re.compile(r"[+-]?([0-9]++[.,]?[0-9]*+|[.,][0-9]++)([eE][+-]?[0-9]++)?")
_CYTOSCAPE_NAME = re.compile(r"[^()]+ \([^()]+\) [^()]+")
_FEWEST_ROWS_TO_COMPARE = 5


class UnclearEnds(InputError):
    """Several pairs of columns could hold the ends."""

    likeliest: tuple[int, int]


@dataclass(frozen=True)
class Sample:
    """A column's first cells. An empty one is ''."""

    place: int
    title: str
    cells: Sequence[str]

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def kind(self) -> str:
        if not all(map(_NUMBER.fullmatch, self.values)):
            return "words"
        is_whole = all("," not in value and float(value).is_integer() for value in self.values)
        return "whole" if is_whole else "decimal"

    @property
    def is_distinct(self) -> bool:
        return len(self.values) == len(self.cells)

    @property
    def steps(self) -> set[float]:
        """The differences from each cell to the next, if they are distinct whole numbers."""
        numbers = map(float, self.cells) if self.kind == "whole" and self.is_distinct else ()
        return {after - before for before, after in pairwise(numbers)}

    @property
    def counts_rows(self) -> bool:
        return self.steps == {1} and float(self.cells[0]) in (0, 1)

    def overlap(self, other: "Sample") -> float:
        """The share of the two columns' values that both have: their Jaccard index."""
        return len(self.values & other.values) / len(self.values | other.values)

    def follows(self, other: "Sample") -> bool:
        """Whether it is `other` moved up a row, as the second ends of a path or a cycle are."""
        return list(self.cells[:-1]) == list(other.cells[1:])

    def is_simple_with(self, other: "Sample") -> bool:
        """Whether the two, as ends, give no loop and no line twice."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        return len(pairs) == len(self.cells) and all(tail != head for tail, head in pairs)

    def is_tree_with(self, parents: "Sample") -> bool:
        """Whether each of these leads to one root. Row numbers beside ids run in circles."""
        children: dict[str, list[str]] = {}
        for child, parent in zip(self.cells, parents.cells, strict=True):
            children.setdefault(parent, []).append(child)
        reached = list(parents.values - self.values)
        if not (self.is_distinct and len(reached) == 1):
            return False
        for vertex in reached:
            reached += children.get(vertex, [])
        return len(reached) > len(self.cells)


def titled_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """The places of two columns with titles such as `source` and `target`, if there are any."""
    plains = list(map(plain, titles))
    sources, targets = (
        # In `start,end,source,target` the first two are times.
        sorted(
            (title in ("start", "end"), p)
            for p, title in enumerate(plains)
            if kind.fullmatch(title)
        )
        for kind in (_SOURCE, _TARGET)
    )
    if not (sources and targets):
        return None
    return min(sources[0][1], targets[0][1]), max(sources[0][1], targets[0][1])


def is_value_title(title: str) -> bool:
    return bool(_VALUE.fullmatch(plain(title)))


def are_twins(one: str, other: str) -> bool:
    """Whether two titles form a pair, such as `gene1` and `gene2`, or `u` and `v`."""
    return bool(_TWINS.fullmatch(f"{plain(one[:80])} {plain(other[:80])}"))


def are_id_and_twins(titles: Sequence[str]) -> bool:
    """Whether the titles start with an id and then a pair, as in `id,node1,node2`."""
    return len(titles) > 2 and is_id_title(titles[0]) and are_twins(titles[1], titles[2])


def end_columns(
    columns: Sequence[Sample], wanted: Sequence[str] | None, as_lists: str, weighted: bool
) -> tuple[int, int]:
    """The places of the two columns that hold the edges' ends. Raises if that is unclear.

    `wanted` is the user's choice, in which a third column is that of the weights.
    `as_lists` is how a user has the rows read as lists of neighbours.
    `weighted` says that the edges' weights may be used.
    """
    titles = [column.title for column in columns]
    if wanted:
        places = [place_of(name, titles) for name in wanted]
        if len(set(places)) != len(places) or len(places) not in (2, 3):
            raise InputError("columns= takes an edge's two ends, and perhaps then its weight.")
        return min(places[:2]), max(places[:2])
    if ends := titled_ends(titles):
        return ends
    if are_id_and_twins(titles):
        return 1, 2
    filled = [column for column in columns if column.values]
    if len(filled) < 2:
        return 0, 1  # Each line is then refused for what it lacks.
    first, second, *rest = _candidates(filled)
    if rest and _is_damaged_matrix(filled, first, second):
        raise InputError(
            "this looks like a matrix, but is not a square of numbers with the same names on both "
            "sides. Mend it, or list the edges."
        )
    for column in filled:
        if column.title.endswith("name") and all(map(_CYTOSCAPE_NAME.fullmatch, column.values)):
            raise InputError(f"{column.title!r} holds both ends. Export the network as SIF.")
    is_labelled = (plain(first.title), plain(second.title)) == ("id", "label")
    if is_labelled and first.is_distinct and not first.overlap(second):
        raise InputError("this is a table of vertices. Give the table of edges.")
    is_series = _are_series([plain(column.title) for column in (first, second, *rest[:1])])
    if are_twins(first.title, second.title) and not is_series:
        return first.place, second.place
    for one, other in pairwise([] if is_series else [second, *rest]):
        is_outdone = is_id_title(first.title) or first.counts_rows or one.overlap(other)
        if (
            are_twins(one.title, other.title)
            and one.kind == other.kind != "decimal"
            and (is_outdone and (one is second or not first.overlap(second)))
        ):
            return one.place, other.place
    has_id = rest and is_id_title(first.title) and first.is_distinct
    are_names = has_id and second.kind == rest[0].kind == "words" and not first.overlap(second)
    if are_names and (len(rest) == 1 or second.overlap(rest[0])):
        return second.place, rest[0].place
    pairs = [(first, second), *_rivals(first, second, rest)]
    is_list = _lists_neighbours(first, second, rest) and (
        len(pairs) == 1 or first.overlap(second) > 0
    )
    is_wide = len(filled) > WIDEST_EDGE_LIST and any(titles) and not first.overlap(second)
    if len(pairs) > 1 or is_list or is_wide:
        cures = [_choice(columns, (one.place, other.place), weighted) for one, other in pairs]
        cures += [f"{as_lists} for a vertex and its neighbours in each line"] * is_list
        cures += ["other columns= likewise"] * (len(cures) == 1)
        cure = ", or ".join(cures)
        doubt = UnclearEnds(f"it is unclear which columns hold the edges. Give {cure}.")
        one, other = next((pair for pair in pairs[1:] if _outdoes(*pair, first, second)), pairs[0])
        doubt.likeliest = one.place, other.place
        raise doubt
    return first.place, second.place


def weight_column(
    titles: Sequence[str], ends: tuple[int, int], wanted: Sequence[str] | None
) -> int | None:
    """The weights' column: the user's, the one titled so, or the untitled one after the ends."""
    if wanted and len(wanted) > 2:
        return place_of(wanted[2], titles)
    further = [place for place in range(len(titles)) if place not in ends]
    titled = [place for place in further if _WEIGHT_TITLE.fullmatch(titles[place])]
    after = ends[1] + 1
    is_untitled = after in further and re.fullmatch(r"V?\d*", titles[after]) and not wanted
    return titled[0] if titled else after if is_untitled else None


def _choice(columns: Sequence[Sample], ends: tuple[int, int], weighted: bool) -> str:
    """The option that picks these ends. It names untitled weights, which it would else drop."""
    titles, places = [column.title for column in columns], list(ends)
    weights = weight_column(titles, ends, None) if weighted else None
    if weights and columns[weights].kind != "words" and not is_value_title(titles[weights]):
        places.append(weights)
    return f"{columns_option(places, titles)} for ends in {shown(ends, titles)}"


def _candidates(columns: list[Sample]) -> list[Sample]:
    """Without those that are plainly row names or values, as long as two are left."""
    has_titles = any(column.title for column in columns)
    is_narrow = len(columns) <= WIDEST_EDGE_LIST
    for is_no_end in (
        lambda column: (has_titles and not column.title) or SAVED_INDEX.fullmatch(column.title),
        lambda column: is_value_title(column.title),
        lambda column: column.kind == "decimal" and is_narrow,
    ):
        kept = [column for column in columns if not is_no_end(column)]
        columns = kept if len(kept) > 1 else columns
    return columns


def _are_series(titles: list[str]) -> bool:
    """Whether the titles only count the columns, as `0,1`, `X0,X1` and `a,b,c` do."""
    first, second = titles[:2]
    if first.isdigit() or first == second.replace("1", "0"):
        return True
    following = [first[:-1] + chr(ord(first[-1]) + step) for step in range(3)] if first else []
    return titles == following


def _is_damaged_matrix(columns: list[Sample], first: Sample, second: Sample) -> bool:
    """Whether the table looks like a matrix: its titles name its rows, or its ends are bits."""
    is_wide = len(columns) > WIDEST_EDGE_LIST
    is_square = is_wide and len(first.cells) <= len(columns)
    titles = [column.title for column in columns if is_square or not column.title.isdigit()]
    if 2 * len(columns[0].values.intersection(titles)) > len(columns):
        return True
    cells = [*first.cells, *second.cells]
    bits = cells.count("0") + cells.count("1")
    return len(first.cells) > 1 and bits >= len(cells) * (0.9 if is_wide else 1)


def _rivals(first: Sample, second: Sample, rest: list[Sample]) -> list[tuple[Sample, Sample]]:
    """Other pairs that look as much like ends as the first two do."""
    if not rest:
        return []
    third = rest[0]
    if first.counts_rows and second.counts_rows and len(rest) > 1:  # An index and an id, or a path.
        is_graph = third.kind != "decimal" and third.is_simple_with(rest[1])
        if is_graph and third.overlap(rest[1]):
            return [(third, rest[1])]
    if second.kind == third.kind:
        is_path = second.follows(first) and not third.follows(second)
        # In a weighted tree, too, the first column names each vertex once.
        is_tree = first.is_tree_with(second) and not second.is_simple_with(third)
        is_shared = second.overlap(third) > max(0.3, first.overlap(second) / 2)
        may_name_rows = first.counts_rows or (len(first.cells) > 2 and is_shared)
        may_name_rows = may_name_rows and not (is_path or is_tree)
        if first.is_distinct and (is_id_title(first.title) or may_name_rows):
            return [(second, third)]
        may_be_values = first.title and is_shared and not first.is_simple_with(second)
        if may_be_values and second.is_simple_with(third):
            return [(second, third)]
    if first.overlap(second):
        return []

    def is_rival(one: Sample, other: Sample) -> bool:
        if one.kind != other.kind or one.kind == "decimal":
            return False
        if first.kind != second.kind:
            return one.place <= second.place and other is third
        if one.kind == "words":
            has_few_kinds = not second.is_distinct and len(second.values) <= len(other.values)
            return (one is first and has_few_kinds) or bool(one.overlap(other))
        is_judged = one is second and len(one.cells) >= _FEWEST_ROWS_TO_COMPARE
        return (
            is_judged
            and not one.is_distinct
            and one.overlap(other) > 0.3
            and not first.overlap(other)
        )

    pairs = list(combinations([first, second, *rest[:WIDEST_EDGE_LIST]], 2))[1:]
    return [pair for pair in pairs if is_rival(*pair)][:2]


def _outdoes(one: Sample, other: Sample, first: Sample, second: Sample) -> bool:
    """Whether two columns form a graph, where the first two plainly hold row ids or values."""
    if not (one.overlap(other) and one.is_simple_with(other)):
        return False
    if one.kind == "words":
        return first.kind != second.kind
    has_cycle = len(one.cells) >= len(one.values | other.values)
    is_evident = len(one.cells) >= _FEWEST_ROWS_TO_COMPARE or not first.overlap(second)
    is_row_id = len(first.steps) == 1 and one is second
    return is_row_id and has_cycle and is_evident and one.overlap(other) > 0.3


def _lists_neighbours(first: Sample, second: Sample, rest: list[Sample]) -> bool:
    """Whether each line starts with another vertex, and its further cells name vertices too."""
    if not (rest and first.is_distinct and all(c.kind == first.kind for c in (second, *rest))):
        return False
    if first.is_tree_with(second) and len(rest[0].values) <= 0.8 * len(first.cells):
        return False  # Weights recur.
    rows = zip(*(column.cells for column in (first, second, *rest)), strict=True)
    if any(len(set(filled := list(filter(None, row)))) < len(filled) for row in rows):
        return False
    further = {value for column in rest for value in column.values}
    known = len(further & (first.values | second.values))
    return known > 0 if first.kind == "words" else len(first.cells) > 2 and 2 * known > len(further)
