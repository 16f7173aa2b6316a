"""Writing a table, in the format that the file's suffix names."""

import io
import sys
from collections.abc import Collection, Sequence
from contextlib import nullcontext
from pathlib import Path

from loessf.support.errors import LoessError
from loessf.support.files import atomic_write
from loessf.support.parallel import report
from loessf.tables import frames, texts, typed
from loessf.tables.texts import Column

_FORMATS = {".tsv": "tsv", ".tab": "tsv", ".json": "json", ".parquet": "parquet"}
# Any suffix but these, such as .txt, .dat or .2024, promises no format and gets CSV.
_OTHER_FORMATS = (
    "xlsx xlsm xlsb xls ods numbers gz bz2 xz zst lz4 zip tar tgz 7z jsonl ndjson geojson yaml yml "
    "toml xml html htm md tex docx pq feather arrow ipc orc avro h5 hdf5 nc npy npz pkl pickle mat "
    "rds rda rdata dta sav sas7bdat db sqlite png jpg jpeg gif svg pdf eps"
)


def output_format(path: str) -> str:
    """Raises if we cannot write it, so that this can be known before any work is done."""
    suffix = Path(path).suffix.lower()
    if suffix[1:] in _OTHER_FORMATS.split():
        raise LoessError(
            f"cannot write {path!r}: name it .csv for plain CSV, or .tsv, .json or .parquet"
        )
    if suffix == ".parquet":
        frames.polars("writing Parquet")
    return _FORMATS.get(suffix, "csv")


def write_table(
    path: str, copied: Sequence[Column], results: Sequence[Column], labels: Collection[str] = ()
) -> None:
    """Text is UTF-8, with decimal points. `labels` names copied columns that are not quantities."""
    form = output_format(path)
    columns = [*_renamed(copied, results, unique=form in ("json", "parquet")), *results]
    sys.stdout.flush()
    with nullcontext(sys.stdout.buffer) if path == "-" else atomic_write(path) as file:
        if form == "parquet":
            buffer = io.BytesIO()  # so that a failure to write is Python's own error
            typed.write_parquet(buffer, columns, labels)
            file.write(buffer.getbuffer())
            return
        if form == "json":
            blocks = typed.json_rows(columns, labels)
        else:
            blocks = texts.delimited(columns, "\t" if form == "tsv" else ",")
        for number, block in enumerate(blocks):
            file.write(block.encode(errors="replace"))
            if path != "-" or not sys.stdout.isatty():
                report("writing", number * texts.ROWS / max(1, len(results[0][1])))


def _renamed(copied: Sequence[Column], results: Sequence[Column], unique: bool) -> list[Column]:
    """A copied column gives way to a result of its name and, if `unique`, to an earlier column."""
    reserved = {name for name, _ in results}
    taken, columns = reserved | {name for name, _ in copied}, []
    for j, (name, cells) in enumerate(copied):
        if name in reserved:
            suffix = "_input" if any(name == ours for ours, _ in results) else f"_{j + 1}"
            while name in taken:
                name += suffix
            taken.add(name)
        if unique:
            reserved.add(name)
        columns.append((name, cells))
    return columns
