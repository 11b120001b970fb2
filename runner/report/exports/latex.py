"""Tables as LaTeX with booktabs, in a file that compiles alone or inside a document."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace

from runner.report.tables.table import Entry, Table
from runner.text import printable

_MOST_ROWS = 45
_MOST_COLUMNS, _MOST_IF_LABELLED = 14, 24

_OPENING = r"""% Compile this file alone, or \input it after \usepackage{booktabs,graphicx}.
\makeatletter
\ifx\@nodocument\relax
  \def\runnerbegin{}\def\runnerbreak{}\def\runnerend{}
\else
  \def\runnerbegin{\documentclass{article}\usepackage{booktabs,graphicx}%
    \usepackage[margin=2cm]{geometry}\begin{document}}
  \def\runnerbreak{\clearpage}\def\runnerend{\end{document}}
\fi
\makeatother
\runnerbegin
"""

_COMMANDS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # Braces keep these from forming a ligature or an option of the command before them.
    **{character: f"{{{character}}}" for character in "[]*"},
    "-": "-{}",
    "`": r"\`{}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "\N{EN DASH}": "--",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{DAGGER}": r"$^\dagger$",
    "\N{INFINITY}": r"$\infty$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\geq$",
    "\N{LESS-THAN OR EQUAL TO}": r"$\leq$",
    "\N{NOT EQUAL TO}": r"$\neq$",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def latex_text(tables: Iterable[Table], label: str | None = None) -> str:
    """With a label, the floats can be referred to as tab:LABEL1, tab:LABEL2 and so on.

    They are then meant for a paper, where small type is better than a split.
    """
    width = _MOST_IF_LABELLED if label else _MOST_COLUMNS
    pieces = enumerate((piece for table in tables for piece in _pieces(table, width)), 1)
    floats = ["\n".join(_float(piece, label and f"tab:{label}{i}")) for i, piece in pieces]
    return "\n".join([_OPENING, *(floats or ["No runs are stored."]), "\\runnerend\n"])


def escaped(text: str) -> str:
    """ASCII that any TeX engine prints as text. A letter that it has no font for is numbered."""
    return "".join(map(_character, unicodedata.normalize("NFC", printable(text))))


def _character(character: str) -> str:
    if character in _COMMANDS or character.isascii():
        return _COMMANDS.get(character, character)
    if (greek := unicodedata.normalize("NFKC", character).replace("\u03c2", "\u03c3")) in set(
        _GREEK
    ):
        *_, case, _, name = unicodedata.name(greek).lower().replace("lamda", "lambda").split()
        return f"$\\{name if case == 'small' else name.title()}$"
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _pieces(table: Table, most_columns: int) -> Iterator[Table]:
    """The table in parts that fit a page."""
    for i, part in enumerate(table.narrowed(most_columns)):
        for top in range(0, len(part.rows), _MOST_ROWS):
            caption = table.caption + (" (Continued.)" if i or top else "")
            yield replace(part, caption=caption, rows=part.rows[top : top + _MOST_ROWS])


def _float(table: Table, label: str | None) -> Iterator[str]:
    headings = [heading for _, of_group in table.groups for heading in of_group]
    yield r"\begin{table}[htbp]\centering\small"
    yield rf"\caption{{{escaped(table.caption)}}}\smallskip"
    if label:
        yield rf"\label{{{label}}}"
    yield r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
    yield rf"\begin{{tabular}}{{{'l' * len(table.keys)}{'r' * len(headings)}}}"
    yield r"\toprule"
    if table.has_group_labels:
        yield from _group_heading(table)
    yield _line(map(escaped, [*table.keys, *headings]))
    for place, row in enumerate(table.rows):
        if not place or row[0].style in ("heading", "total"):
            yield r"\midrule"
        yield _line(map(_entry, row))
    yield r"\bottomrule"
    yield r"\end{tabular}}"
    yield "\\end{table}\\runnerbreak\n"


def _group_heading(table: Table) -> Iterator[str]:
    labels, rules, start = [""] * len(table.keys), "", len(table.keys)
    for label, headings in table.groups:
        labels.append(rf"\multicolumn{{{len(headings)}}}{{c}}{{{escaped(label)}}}")
        if label:
            rules += rf"\cmidrule(lr){{{start + 1}-{start + len(headings)}}}"
        start += len(headings)
    yield _line(labels)
    yield rules


def _entry(entry: Entry) -> str:
    text = escaped(entry.text)
    command = {"best": "textbf", "heading": "textit"}.get(entry.style)
    return f"\\{command}{{{text}}}" if command else text


def _line(entries: Iterable[str]) -> str:
    return " & ".join(entries) + r" \\"
