"""`python -m tests.audit.freeze_catalogs` adds the installed DuckDB's lines to `audit/views/digests.txt`.

With `--empty` it also writes `empty.duckdb.xz` again, which only a new format calls for.
"""

import lzma
import sys
import tempfile
from pathlib import Path

import duckdb

from fwi.audit import schema, store
from fwi.audit.canonical import digest, encode
from fwi.audit.formats import FORMAT, FORMATS

VIEWS = Path(store.__file__).with_name("views")


def empty_log(folder, format_):
    path = Path(folder, f"{format_}.duckdb")
    with store.connect() as connection:
        schema.create(connection, path, format_)
    return path


def digest_line(path, format_):
    with store.connect() as connection:
        store.attach(connection, path)
        mark = digest(encode(sorted(store.catalog(connection).items())))
    return f"format {format_} {mark} duckdb {duckdb.__version__}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, open(VIEWS / "digests.txt", "a") as file:
        logs = {format_: empty_log(folder, format_) for format_ in FORMATS}
        print(*(digest_line(path, format_) for format_, path in logs.items()), sep="\n", file=file)
        if "--empty" in sys.argv:
            (VIEWS / "empty.duckdb.xz").write_bytes(lzma.compress(logs[FORMAT].read_bytes()))
