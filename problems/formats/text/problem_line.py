"""The `p KIND N M` line that opens the DIMACS and PACE formats."""

import re

from problems.formats.text.messages import quote
from problems.formats.text.source import Line, Source

COMMENTS = "cC#%"


def problem_kind(source: Source) -> str | None:
    """KIND in lower case, if the first line that is no comment is a problem line."""
    found = re.match(r"p\s+([a-z]\S*)\s+\S", source.opening(COMMENTS).text.lower())
    return found[1] if found else None


def problem_line(source: Source, form: str) -> tuple[Line, list[str]]:
    """The line and its words after KIND. `form` shows what is expected, as in `p cnf N M`."""
    for line in source.head(1, COMMENTS):
        words = re.split(r"\s(?:[cC]\b|[#%])", line.text)[0].split()
        if len(words) != len(form.split()) or words[0].lower() != "p":
            raise source.error(line.number, f"expected '{form}', found {quote(line.text)}.")
        return line, words[2:]
    raise source.error(source.last_line, f"the file ends before its header '{form}'.")
