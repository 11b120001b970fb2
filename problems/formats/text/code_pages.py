"""Text that is not UTF-8, where it matters which letters its bytes stand for."""

import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from problems.formats.text.messages import Doubt, FormatError, quote

_WESTERN = "cp1252"  # What Excel calls ANSI.
_OTHERS = (
    "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "koi8_r",
    "cp866", "cp850", "mac_roman", "cp932", "euc_jp", "gb18030", "big5", "cp949",
)  # fmt: skip
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=.([\w-]+)")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_UNWESTERN = re.compile(
    r"[\x81\x8d\x8f\x90\x9d\ufffd]|[^\W\d_\0-\x7f]{4}|(?<![A-Za-z])[À-ÿ]{2,}(?![A-Za-z])"
    r"|[£¥¹³¼¾±¶¤¦¨¯¸ˆ˜ƒ†‡‰‚„][A-Za-zÀ-ÿ]{2}|[A-Za-zÀ-ÿ]{2}[£¥¹¼¾±¶¤¦¨¯¸ˆ˜ƒ†‡‰Ÿ]|[a-z][³¿ì§][a-z]|ø[íáì]|[a-z]Ž"  # noqa: RUF001
)
_ETH_OR_THORN, _ACUTE = re.compile("(?i)[ðþý]"), re.compile("(?i)[áéíóúæ]")
"""Without the accents that Icelandic has beside them, those are Turkish letters misread."""
_MISPLACED = re.compile(r"ς\w|σ\b|[ΰΐ]|[ךםןףץ]\w")  # noqa: RUF001
"""Greek and Hebrew have forms that end a word, and only those do."""
_SAMPLE_BYTES = 2**16
_CLEAR_LEAD = 0.05


def as_utf8(path: Path, data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    if data.isascii() or _is_utf8(data):
        return data, ()
    if declared := _DECLARED.match(data):
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[1].decode()).encode(), ()
    lines = data.splitlines(keepends=True)
    foreign = {number: line for number, line in enumerate(lines, 1) if not _is_utf8(line)}
    named = {number: line for number, line in foreign.items() if line.lstrip()[:1] not in b"#%"}
    sample = b"".join((named or foreign).values())[:_SAMPLE_BYTES]
    native = sum(not line.isascii() for line in lines) - len(foreign)
    is_western = _is_western(sample.decode(_WESTERN, "replace"))
    if named and (native >= len(named) or _is_mostly_utf8(sample)):
        # Files of both encodings get joined, but within a line the two mean damage.
        for number, line in named.items():
            if _UTF8_LETTER.search(line) or not is_western:
                cause = (
                    "a byte here is not UTF-8, though others are. Retype the line, or give "
                    "encoding= if the whole file has another one."
                )
                raise FormatError.at(path, number, cause)
    if not is_western:
        try:
            encoding = _detected(path, data, sample, next(iter(named or foreign)))
            return data.decode(encoding).encode(), (_note(encoding),)
        except Doubt:
            if named:
                raise
    for number, line in foreign.items():
        lines[number - 1] = line.decode(_WESTERN, "backslashreplace").encode()
    return b"".join(lines), (_note(_WESTERN),) * bool(named)


def _is_western(text: str) -> bool:
    is_turkish = _ETH_OR_THORN.search(text) and not _ACUTE.search(text)
    return not (is_turkish or _UNWESTERN.search(text))


def _note(encoding: str) -> str:
    return f"The text is not UTF-8, and was read as {encoding}. encoding= can name another."


def _is_utf8(data: bytes) -> bool:
    return _decoded(data, "utf-8") is not None


def _is_mostly_utf8(data: bytes) -> bool:
    high = sum(byte > 127 for byte in data)
    return 3 * data.decode(errors="replace").count("\ufffd") <= high


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _detected(path: Path, data: bytes, sample: bytes, line: int) -> str:
    """Guess the code page: a detector ranks those in which the words are well formed."""
    from charset_normalizer import from_bytes

    texts = {name: sample.decode(name, "ignore") for name in _OTHERS if _decoded(data, name)}
    if _words(texts.get("koi8_r", "")).isupper():  # As cp1251's small letters look in it.
        del texts["koi8_r"]
    sound = {_words(text): name for name, text in reversed(texts.items()) if _is_sound(text)}
    scores = {}
    for words, name in reversed(sound.items()):
        found = from_bytes(words.encode(name), cp_isolation=[name], threshold=1).best()
        scores[name] = found.coherence - found.chaos if found else -1
    ranked = sorted(scores, key=lambda name: -scores[name])
    if len(ranked) == 1 or (ranked and scores[ranked[0]] > scores[ranked[1]] + _CLEAR_LEAD):
        return ranked[0]
    texts[_WESTERN] = sample.decode(_WESTERN, "replace")
    ranked += [_WESTERN] * bool(_decoded(data, _WESTERN))
    choices = ", or ".join(f"encoding={name} for {quote(_words(texts[name]))}" for name in ranked)
    cause = f"the text is not UTF-8. Choose {choices or 'its encoding='}; or save it as UTF-8."
    raise Doubt.at(path, line, cause)


def _words(text: str) -> str:
    return " ".join(dict.fromkeys(word for word in _WORD.findall(text) if not word.isascii()))


def _is_sound(text: str) -> bool:
    """Whether nearly all words are letters of one alphabet, with no capital in the middle."""

    def is_sound(word: str) -> bool:
        names = {unicodedata.name(letter, "?").split()[0] for letter in word}
        is_cased = word[1:] == word[1:].lower() or word == word.upper()
        is_pure = len(names) == 1 or names <= {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}
        is_accents = "LATIN" in names and len(word) > 2 and not re.search("[A-Za-z]", word)
        is_cased = is_cased and not _MISPLACED.search(word)
        return word.isalpha() and is_cased and is_pure and not (is_accents or "HALFWIDTH" in names)

    words = _words(text).split()
    return sum(map(is_sound, words)) >= 0.9 * len(words) > 0
