import bz2
import gzip
import lzma
import tracemalloc
from pathlib import Path

import pytest

from problems.data import limits
from problems.data.graph import Graph
from problems.errors import InputError
from problems.formats import Source, read_instances
from problems.formats.text.source import split_name
from tests.problems.formats.samples import TEXTS, fault, is_the_sample, read

AS_SAVED = {
    "plain": str.encode,
    "byte_order_mark": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16_big_endian_unmarked": lambda text: text.replace("é", "e").encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "latin1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "crlf_converted_twice": lambda text: text.replace("\n", "\r\r\n"),
    "upper_case": str.upper,
    "no_final_newline": str.rstrip,
    "blank_lines_around": lambda text: f"\n \n{text}\n\n",
    "indented_with_tabs": lambda text: " " + text.replace(" ", "\t ").replace("\n", " \n "),
    "no_break_spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    "dos_end_mark": lambda text: text + "\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip_twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz_of_utf16": lambda text: lzma.compress(text.encode("utf-16"), preset=0),
}


@pytest.mark.parametrize("saved", AS_SAVED)
def test_every_format_reads_the_same_however_it_was_saved(tmp_path, saved):
    for format, (data_type, text) in TEXTS.items():
        instance = read(tmp_path, AS_SAVED[saved](text), data_type, name="mon données.txt")
        assert instance.format == format
        assert is_the_sample(instance), format


@pytest.mark.parametrize(
    ("file", "stem", "extension"),
    [
        ("brock200_1.clq.b", "brock200_1", ".b"),
        ("sanr200_0.7.CLQ.GZ", "sanr200_0.7", ".clq"),
        ("C125.9", "C125.9", ""),
        ("graph", "graph", ""),
    ],
)
def test_names_lose_their_extensions_but_not_their_decimals(file, stem, extension):
    assert split_name(Path(file)) == (stem, extension)


def test_line_numbers_carry_across_blocks(tmp_path):
    text = "p edge 9 100001\r\n" + "e 1 2\r\n" * 100_000 + "e 1 10\r\n"
    assert "input.txt, line 100002: vertex '10' is out of range" in fault(tmp_path, text)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_cut_compressed_file(tmp_path, compress):
    assert "damaged or cut short" in fault(tmp_path, compress(b"1 2\n" * 50)[:-9])


def test_endless_decompression_is_refused_in_little_memory(tmp_path):
    gibibytes = gzip.compress(b"1 2\n" * 2**18) * 3000
    tracemalloc.start()
    message = fault(tmp_path, gibibytes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "times its size" in message
    assert peak < 2 * limits.FREE_EXPANSION_BYTES


def test_size_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_LINE_BYTES", 10)
    assert "line 2: the line is longer" in fault(tmp_path, "p td 2 1\n1" + " " * 2**19 + "2\n")
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 100)
    for content in (b"1 2\n" * 50, gzip.compress(b"1 2\n" * 50)):
        assert "more than the limit" in fault(tmp_path, content)


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), (".", "directory")])
def test_unreadable_path(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_instances(tmp_path / name, Graph)


def test_fields_know_their_lines_and_columns(tmp_path):
    (tmp_path / "a").write_text('a b, "c,d" ,,e\n\n,f')
    (fields,) = Source(tmp_path / "a").blocks(delimiter=",")
    assert [fields.word(index) for index in range(len(fields))] == ["a b", "c,d", "e", "f"]
    assert fields.lines.tolist() == [1, 1, 1, 3]
    assert fields.columns.tolist() == [0, 1, 3, 1]
