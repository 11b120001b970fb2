"""Choosing a file's reader: by signature, then by full consistency, then by extension."""

import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from os import PathLike

from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.formats.reader import Match, Reader
from problems.formats.text.messages import Doubt, FormatError, quote
from problems.formats.text.problem_line import COMMENTS, problem_kind
from problems.formats.text.source import Source
from problems.instance import Instance

_MOST_BYTES_DIAGNOSED = 2**24
"""A larger file is not read again only to say which other problem it is for."""
_RAW = "Download the raw file."
_IMPOSTORS = {
    rb"(?is)\s*<(!doctype\s+html|html|head|body|!--|title|h1|meta|script)": (
        f"this is an HTML page, perhaps an error page saved by a failed download. {_RAW}"
    ),
    rb'(?is)\s*(/\*.*?\*/\s*)?(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{|LEDA\.GRAPH': (
        "Graphviz's DOT and LEDA's format are not read. Save the graph as GraphML."
    ),
    rb"\xd0\xcf\x11\xe0": "this is an old Office file, or has a password. Save it as .xlsx or CSV.",
    rb"\s*<\?xml": f"this is XML, but no GraphML or GEXF: perhaps a server's error. {_RAW}",
    rb'\s*(\[\s*)?\{\s*"': f"JSON is not read. If this is a server's error message: {_RAW}",
    rb"(?i)\s*([45]\d\d:? )?(not found|forbidden|unauthorized|too many requests)\s*\Z": (
        "this is a server's error message. Check the address, and download the file again."
    ),
    rb"version https://git-lfs": "this is a Git LFS pointer. Run `git lfs pull` to get the file.",
    rb"[./]*(git/)?annex/objects/": "this is a git-annex pointer. Run `git annex get`.",
    rb"PK\x03\x04": "a zip that is neither one whole file nor .xlsx: unpack it, or export it.",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive of several files: unpack it, and give the folder.",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x1f\x9d": (
        "only gzip, bz2 and xz compression is read. Decompress it first."
    ),
    rb"%PDF-|\{\\rtf": "this is a PDF or RTF document. Save the instance as plain text.",
}
"""Files that people get in place of an instance, each told by its first bytes."""


class _SeveralFormats(Doubt):
    """More than one format reads the whole file without a fault."""


def readers() -> tuple[Reader, ...]:
    """The built-in formats. Their order settles ties, and is the one that messages list them in."""
    # Imported late, since a plug-in that wants only `Source` needs none of them.
    from problems.formats import (
        cover_matrix,
        coverages,
        distances,
        facilities,
        knapsack_table,
        programs,
        quadratic_forms,
        side_constraints,
    )
    from problems.formats.formulas import CNF, WCNF
    from problems.formats.graphs import (
        adjacency_matrix,
        counted_edge_list,
        dimacs,
        edge_list,
        matrix_market,
        metis,
        networkx_formats,
        pajek,
    )
    from problems.formats.graphs.neighbour_lists import ADJACENCY_LIST, SIF
    from problems.formats.hitting_sets import PACE_HS, STEINER
    from problems.formats.knapsacks import JOOKEN, KNAPSACK_DAT, MKNAP1, MKNAP2, PAIRS, PISINGER
    from problems.formats.sets import SCP, SPP
    from problems.formats.tables import arff, csv_table, libsvm, matlab, parquet

    return (
        arff.READER, CNF, counted_edge_list.READER, csv_table.READER, dimacs.DIMACS,
        dimacs.DIMACS_BINARY, edge_list.READER, KNAPSACK_DAT, matrix_market.READER, metis.READER,
        MKNAP1, MKNAP2, dimacs.PACE, parquet.READER, SCP, SPP, WCNF, PACE_HS, STEINER,
        PAIRS, JOOKEN, PISINGER, *networkx_formats.READERS, pajek.READER,
        adjacency_matrix.READER, ADJACENCY_LIST, SIF, cover_matrix.READER, knapsack_table.READER,
        libsvm.READER, matlab.READER, *quadratic_forms.READERS, *facilities.READERS,
        *programs.READERS, *coverages.READERS, *distances.READERS, *side_constraints.READERS,
    )  # fmt: skip


def read_instances(
    path: str | PathLike[str],
    data_type: type | None,
    format: str | None = None,
    extra_readers: Sequence[Reader] = (),
) -> list[Instance]:
    """Every instance in a file. A `data_type` of None accepts data of any kind."""
    known = (*extra_readers, *readers())
    fitting = [reader for reader in known if reader.serves(data_type)]
    if not fitting:
        raise InputError.at(path, None, "no format holds this problem's data. Define its `read`.")
    forced = None if format is None else _named(format, fitting)
    source = Source(path, forced=forced is not None, edge_weights=data_type is WeightedGraph)
    matches = {reader: reader.recognise(source) for reader in known}
    certain = [reader for reader in known if matches[reader] is Match.CERTAIN]
    if not any(reader.has_names for reader in certain):  # GraphML is XML, and may open as HTML.
        _refuse_impostor(source)
    if forced:
        return _read(forced, source)
    if signed := [reader for reader in certain if reader in fitting]:
        return _read(signed[0], source)
    if certain:
        raise _for_another_problem(source, certain[0], fitting)
    _refuse_binary(source)
    possible = [reader for reader in known if matches[reader] is Match.POSSIBLE]
    if asked := _layout_options(source):
        heeding = [r for r in possible if r in fitting and asked <= set(r.options)]
        possible = heeding or possible
    if data_type is None:
        return _read_any(source, possible, fitting)
    possible = [r for r in possible if r in fitting or not (r.lookalike or r.last_resort)]
    return _read_unsigned(source, possible, fitting)


def _layout_options(source: Source) -> set[str]:
    return set(source.options.given) - {"encoding"}


def _named(format: str, fitting: list[Reader]) -> Reader:
    for reader in fitting:
        if reader.name == format.lower():
            return reader
    raise InputError.unknown("format", format, (reader.name for reader in fitting))


def _read(reader: Reader, source: Source) -> list[Instance]:
    source = source.in_utf8() if reader.has_names else source
    instances, notes = reader.read(source), (*source.notes, *(source.presumed or ()))
    for option in sorted(_layout_options(source) - set(reader.options)):
        if option == "capacity":
            raise source.doubt(
                None, f"capacity= is for a table of items, and this is {reader.name}."
            )
        notes += (f"{option}= means nothing for the {reader.name} format, and was not used.",)
    return [replace(each, format=reader.name, notes=notes + each.notes) for each in instances]


def _try(
    candidates: list[Reader], source: Source
) -> tuple[dict[Reader, list[Instance]], dict[Reader, InputError]]:
    readings, faults = {}, {}
    for reader in candidates:
        try:
            readings[reader] = _read(reader, source)
        except InputError as fault:
            faults[reader] = fault.with_traceback(None)  # Its frames hold the parsed arrays.
    return readings, faults


def _read_unsigned(source: Source, possible: list[Reader], fitting: list[Reader]) -> list[Instance]:
    """Read a file that bears no format's signature, with the one reader that accepts it all."""
    own = [reader for reader in possible if reader in fitting]
    late = [r for r in own if r.last_resort and source.extension not in r.extensions]
    readings, faults = _try([reader for reader in own if reader not in late], source)
    if not readings:
        readings, late_faults = _try(late, source)
        faults |= late_faults
    doubts = [reader for reader, fault in faults.items() if isinstance(fault, Doubt)]
    if not readings:
        presuming = copy(source)
        presuming.presumed = []
        readings = _try(doubts, presuming)[0]
    if not any(reader.self_checking for reader in readings):
        others = [
            r
            for r in possible
            if r not in fitting and (r.self_checking or not (readings or doubts))
        ]
        _refuse_other_problem(source, others, fitting, faults)
    if not readings:
        raise _likeliest_fault(source, faults, fitting)
    named = [reader for reader in readings if source.extension in reader.extensions]
    chosen, *rivals = named or readings
    if rivals:
        options = " or ".join(f"format={reader.name}" for reader in (chosen, *rivals))
        cause = f"it can be read in more than one way. Choose with {options}."
        raise _SeveralFormats.at(source.path, None, cause)
    if not chosen.self_checking and not named:
        for reader, fault in faults.items():
            if source.extension in reader.extensions:
                if isinstance(fault, Doubt):
                    raise fault
                raise InputError(
                    f"{fault} (Taken for {reader.name} by its extension. Only if that is the "
                    f"wrong one and no line holds counts, give format={chosen.name}.)"
                )
    return readings[chosen]


def _read_any(source: Source, possible: list[Reader], known: list[Reader]) -> list[Instance]:
    """With no problem to tell what is wanted: the likeliest reading, and a note on the others."""
    alike = [r for r in possible if r.lookalike and source.extension not in r.extensions]
    usual = [reader for reader in possible if reader not in alike]
    alike = [r for r in alike if r.self_checking or not r.last_resort]  # Any table has points.
    others = _try(alike, source)[0] if len(source.data) <= _MOST_BYTES_DIAGNOSED else {}
    try:
        instances = _read_unsigned(source, usual, known)
    except InputError as fault:
        if not others or isinstance(fault, _SeveralFormats):
            raise
    else:
        others = {_named(instances[0].format, known): instances} | others
    chosen, *rest = sorted(others, key=lambda reader: not reader.self_checking)
    options = " or ".join(f"format={reader.name}" for reader in rest)
    notes = (f"Another problem would read it as with {options}.",) * bool(rest)
    return [replace(instance, notes=instance.notes + notes) for instance in others[chosen]]


def _refuse_other_problem(
    source: Source, others: list[Reader], fitting: list[Reader], faults: dict[Reader, InputError]
) -> None:
    named = any(source.extension in reader.extensions for reader in fitting)
    if named or len(source.data) > _MOST_BYTES_DIAGNOSED:
        return
    if readings := _try(others, source)[0]:
        actual = max(readings, key=lambda r: (r.self_checking, source.extension in r.extensions))
        refusal = _for_another_problem(source, actual, fitting)
        if not faults:
            raise refusal
        # Bare numbers pass for much, so the file may well be meant for this problem.
        own = str(_likeliest_fault(source, faults, fitting)).removeprefix(str(source.path))
        raise InputError(f"{refusal} If it is meant for this one{own}")


def _for_another_problem(source: Source, actual: Reader, fitting: list[Reader]) -> InputError:
    kind = re.sub(r"\B(?=[A-Z])", " ", actual.data_type.__name__).lower()
    return source.error(
        source.opening(COMMENTS).number,
        f"this file is for another problem: it reads as {kind} data "
        f"in the {actual.name} format. This problem takes {_names(fitting)}.",
    )


def _likeliest_fault(
    source: Source, faults: dict[Reader, InputError], fitting: list[Reader]
) -> InputError:
    """The error to show: of the reader that the extension names, or else that came furthest."""
    named = [reader for reader in fitting if source.extension in reader.extensions]
    suspects = [reader for reader in named if reader in faults]
    untried = [r for r in (fitting if len(fitting) == 1 else named) if r not in faults]
    faults = faults | _try([] if suspects else untried[:1], source)[1]
    if not faults:
        first = source.opening()
        cause = f"no format starts with {quote(first.text)}. This problem takes {_names(fitting)}."
        return source.error(first.number, cause)

    def likelihood(reader: Reader) -> tuple[bool, int, bool, bool]:
        fault = faults[reader]
        reached = fault.reached if isinstance(fault, FormatError) else 0
        return reader in suspects, reached, reader in named, not reader.self_checking

    reader = max(faults, key=likelihood)
    if len(fitting) == 1 or isinstance(faults[reader], Doubt):
        return faults[reader]
    return InputError(f"{faults[reader]} (Taken for {reader.name}; format= can name another.)")


def _names(fitting: list[Reader]) -> str:
    return ", ".join(reader.name for reader in fitting)


def _refuse_impostor(source: Source) -> None:
    for signature, cause in _IMPOSTORS.items():
        if re.match(signature, source.data[:1024]):
            raise source.error(1, cause)
    if not source.head(1):
        raise source.error(None, "the file is empty.")
    if (kind := problem_kind(source)) in ("cnf+", "wcnf+", "knf"):
        cause = (
            f"this is {kind.upper()}, whose cardinality constraints are not read. "
            "Encode them as clauses, as PySAT's CardEnc does."
        )
        raise source.error(source.opening(COMMENTS).number, cause)


def _refuse_binary(source: Source) -> None:
    if (offset := source.data.find(b"\0")) >= 0:
        line = source.data.count(b"\n", 0, offset) + 1
        raise source.error(line, "found a NUL byte: the file is damaged, or is not text.")
