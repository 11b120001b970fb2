"""Checks for the faults in MPS and LP files that HiGHS passes in silence, and so misreads."""

import re

from problems.formats.text.messages import FormatError, decode, quote
from problems.formats.text.source import Source

LP_SENSE = re.compile(rb"(?i)\s*(min|max)(imize|imum)?\s")
_NUMBER = rb"(?>(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|(?i:inf(?:inity)?)\b)"

_MPS_HEADING = re.compile(rb"(?m)^([A-Z_]+(?=[ \t\r]*$)|Q[A-Z]+(?=[ \t]+\S+[ \t\r]*$))[^\n]*")
_PAIRS = rb"(?:[ \t]*\S++)?(?:[ \t]+\S++[ \t]+[-+]?%b){1,2}" % _NUMBER
_BOUND = rb"[ \t]*(?:(?:BV|FR|MI|PL)\b.*|.*[ \t][-+]?%b)" % _NUMBER
_MPS_LINES = {b"COLUMNS": _PAIRS + rb"|.*'MARKER'.*", b"RHS": _PAIRS, b"RANGES": _PAIRS}

_NAME = rb"[^-+<>=:*^\[\]\s\d.][^-+<>=:*^\[\]\s]*+"
_LABEL = rb"\s*+(?:[^\s:<>=]++\s*:)?+"
_SUM = rb"(?:[-+\s]*+(?:%b)(?:\s*+[-+][-+\s]*+(?:%b))*+)?+\s*+"
_TERM = rb"(?:%b\s*+)?+%b" % (_NUMBER, _NAME)
_OBJECTIVE = re.compile(_LABEL + b"(%b)" % (_SUM % ((_TERM + b"|" + _NUMBER,) * 2)))
_ROWS = re.compile(rb"(?:%b%b[<>]?=[-+\s]*+%b)*+\s*" % (_LABEL, _SUM % (_TERM, _TERM), _NUMBER))
_LP_HEADING = re.compile(
    rb"(?i)(?<!\S)(?:(subject\s+to|such\s+that|s\.t\.|st)|bounds?|bin(?:ary|aries)?|gen(?:erals?)?"
    rb"|integers?|semi(?:s|-continuous)?|sos|end)(?!\S|\s*:)"
)


def check_mps(source: Source) -> None:
    """Refuse a file that is cut short, or has a word for a number, which would count as 0."""
    _require_ending(source, source.text, "ENDATA")
    for heading, line, end in source.sections(_MPS_HEADING):
        if pattern := (_MPS_LINES | {b"BOUNDS": _BOUND}).get(heading[1]):
            lines = re.compile(rb"(?:(?:%b|\*.*|)[ \t\r]*\n)*+" % pattern)
            if (stop := _end_of(lines, source.text, line.end, end)) < end:
                raise _fault(source, source.text, stop, "names without blanks, and their numbers")


def check_lp(source: Source) -> None:
    """Refuse a file that is cut short, or whose sums are not plain and linear."""
    text = re.sub(rb"\\.*", b"", source.text)
    _require_ending(source, text, "End")
    if not (sense := LP_SENSE.match(text)):
        raise _fault(source, text, len(text) - len(text.lstrip()), "`Minimize` or `Maximize`")
    first, *later = _LP_HEADING.finditer(text)  # `End` is one.
    objective = _OBJECTIVE.match(text, sense.end(), first.start())
    assert objective  # Each of its parts may be empty.
    if objective.end() < first.start():
        raise _fault(source, text, objective.end(), "a linear objective, and then `Subject To`")
    seen = set()
    for term in re.finditer(rb"%b|(%b)" % (_NUMBER, _NAME), objective[1]):
        if term[1] and term[1] in seen:  # HiGHS keeps only the last.
            raise _fault(source, text, objective.start(1) + term.start(), "each variable once")
        seen.add(term[1])
    end = later[0].start() if later else 0
    if first[1] and (stop := _end_of(_ROWS, text, first.end(), end)) < end:
        raise _fault(source, text, stop, "a linear row such as `2 x - y <= 1`, constant last")


def _require_ending(source: Source, text: bytes, word: str) -> None:
    if not re.search(rb"(?i)\s%b[ \t\r]*(\n|\Z)" % word.encode(), text):
        cause = f"there is no `{word}`. The file is cut short: get it again, or add that line."
        raise source.error(source.last_line, cause)


def _end_of(pattern: re.Pattern[bytes], text: bytes, start: int, end: int) -> int:
    found = pattern.match(text, start, end)
    return found.end() if found else start


def _fault(source: Source, text: bytes, offset: int, expected: str) -> FormatError:
    found = quote(decode(text[offset : offset + 100].partition(b"\n")[0]).strip())
    what = "a quadratic part in " * ("[" in found) + found
    line = text.count(b"\n", 0, offset) + 1
    return source.error(line, f"expected {expected}, found {what}. Rewrite it.")
