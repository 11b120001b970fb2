"""The text of a list of edges or neighbours, made fit to be split line by line."""

import re

from problems.formats.text.fields import Fields
from problems.formats.text.source import Source

COMMENTS = "#%"

_OPEN_QUOTE = re.compile(
    rb'(?m)^(?![#%])(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+(?<![^,;|\t\n ])"[^"\n]*+\n'
    rb'(?:[^"]|""){0,4096}+"(?![^,;|\t\r\n ])(?:[^"\n]|"[^"]{0,4096}+")*+'
)
_TUPLE = rb"\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*+\))*+\))*+\)"
_NAME_IN_BRACKETS = re.compile(rb'"[^"\n]*+"|\{.*|(?<![^\s,;|])(' + _TUPLE + rb")(?![^\s,;|])")
_PAIR = re.compile(rb"(?m)^[ \t]*\(([^(),\n]+,[^(),\n]+)\),?[ \t\r]*$")
_ALL_ELSE = bytes(set(range(256)) - set(b'"\n'))
_SAMPLE_BYTES = 2**16


def prepared(source: Source) -> Source:
    """Join records that span lines, and quote NetworkX's tuples. Line numbers stay."""
    text = source.text
    # Much faster than the pattern: with all else and all pairs gone, open quotes are left.
    if b'"' in text and b'"' in text.translate(None, _ALL_ELSE).replace(b'""', b""):
        text = _OPEN_QUOTE.sub(_on_one_line, text)
    if re.search(rb"(?:\A|[\s,;|])\([^\n)]*,", text[:_SAMPLE_BYTES]):
        if all(_PAIR.match(line.text.encode()) for line in source.head(2, COMMENTS)):
            text = _PAIR.sub(rb"\1", text)
        else:
            text = _NAME_IN_BRACKETS.sub(lambda m: b'"%b"' % m[1] if m[1] else m[0], text)
    return source if text is source.text else source.rewritten(text)


def _on_one_line(record: re.Match[bytes]) -> bytes:
    return re.sub(rb"\r?\n", b" ", record[0]) + b"\n" * record[0].count(b"\n")


def without_remarks(fields: Fields, ids: int = 2) -> Fields:
    """Without comments, and the attribute dictionaries that NetworkX writes after so many ids."""
    if not fields.starting_with(COMMENTS + "{").any():
        return fields
    comments = fields.starting_with(COMMENTS) & (fields.text[fields.starts - 1] != ord('"'))
    return fields.cut_at(comments | (fields.starting_with("{") & (fields.columns >= ids)))


def delimiter_of(texts: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", re.split(r"\s[{#%]|(?<=[,;|])\{", text)[0]) for text in texts]
    if re.match(r"-?\d+\s+(-?\d+|--?>?)(\s|$)", bare[0]) and "\t" not in bare[0]:
        return " "
    if re.match(r"-?\d+,\d", bare[0]):  # The comma may be a decimal one.
        for mark in ";\t":
            if all(mark in text for text in bare):
                return mark
    if numbered := re.match(r"-?\d+\s*([,;|:])\s*-?\d|\d+(-)\d+$", bare[0]):
        return numbered[1] or numbered[2]
    if all(re.fullmatch(r"\d+(\s[-+\d.,eE\s]*)?", text) for text in bare):
        return " "  # Numbers may be set apart by tabs in one line and spaces in the next.
    return max("\t;|, ", key=lambda mark: sum(mark in text for text in bare))
