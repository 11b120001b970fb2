"""Apache Parquet tables."""

from problems.data.limits import MOST_ENTRIES
from problems.data.table import Table
from problems.errors import InputError
from problems.formats.reader import Match, Reader
from problems.formats.text.source import Source
from problems.instance import Instance


def recognise(source: Source) -> Match:
    # Text may start with the same four letters.
    is_signed = source.data.startswith(b"PAR1") and b"\0" in source.data[:1024]
    return Match.CERTAIN if is_signed else Match.NO


def read(source: Source) -> list[Instance]:
    # Every reader is imported for every file, and Arrow is slow to import.
    import pyarrow as pa
    import pyarrow.parquet as pq

    from problems.data.from_python.tables import from_arrow

    try:
        file = pq.ParquetFile(pa.BufferReader(source.data))
        if file.metadata.num_rows * file.metadata.num_columns > MOST_ENTRIES:
            raise InputError(f"The table has more cells than the limit of {MOST_ENTRIES:,}.")
        table = from_arrow(file.read(use_threads=False))
    except InputError as error:
        raise source.error(None, str(error)) from error
    except (pa.ArrowException, OSError, ValueError) as error:
        cause = f"the Parquet data is damaged or cut short ({error}). Get the file again."
        raise source.error(None, cause) from error
    with source.locating_errors(as_doubt=True):
        table = table.only(source.options.columns)
    return [Instance(source.name, table)]


READER = Reader("parquet", Table, (".parquet", ".pq"), recognise, read, options=("columns",))
