"""Files that people get in place of an instance, each told by its first bytes."""

import re

from problems.formats.text.source import Source

_RAW = "Download the raw file."
_IMPOSTORS = {
    rb"(?is)\s*<(!doctype\s+html|html|head|body|!--|title|h1|meta|script)": (
        f"this is an HTML page, perhaps an error page saved by a failed download. {_RAW}"
    ),
    rb"\s*<\?xml": f"this is XML, perhaps a server's error message. {_RAW}",
    rb'\s*\{\s*"': f"this is JSON, perhaps a server's error message. {_RAW}",
    rb"(?i)\s*([45]\d\d:? )?(not found|forbidden|unauthorized|too many requests)\s*\Z": (
        "this is a server's error message. Check the address, and download the file again."
    ),
    rb"version https://git-lfs": "this is a Git LFS pointer. Run `git lfs pull` to get the file.",
    rb"[./]*(git/)?annex/objects/": "this is a git-annex pointer. Run `git annex get`.",
    rb"PK\x03\x04": "this is a zip archive or a spreadsheet. Unpack it, or export it as text.",
    rb"(?s).{257}ustar[\x00 ]": "this is a tar archive. Unpack it, and give the folder.",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x1f\x9d": (
        "only gzip, bz2 and xz compression is read. Decompress it first."
    ),
    rb"%PDF-|\{\\rtf": "this is a PDF or RTF document. Save the instance as plain text.",
}


def refuse_impostor(source: Source) -> None:
    for signature, cause in _IMPOSTORS.items():
        if re.match(signature, source.data[:1024]):
            raise source.error(1, cause)
    if not source.head(1):
        raise source.error(None, "the file is empty.")


def refuse_binary(source: Source) -> None:
    if (offset := source.data.find(b"\0")) >= 0:
        line = source.data.count(b"\n", 0, offset) + 1
        raise source.error(line, "found a NUL byte: the file is damaged, or is not text.")
