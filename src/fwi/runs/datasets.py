"""The paper's public data: where to get it, and fetching it against pinned checksums."""

import hashlib
import os
from pathlib import Path

from fwi.core.errors import InputError

_PREFLIB = "https://raw.githubusercontent.com/PrefLib/PrefLib-Data/ef9dacf7982889c55512e5a5e57d2e00242af3c5/datasets"
_MOST_BYTES = 16 * 2**20

# By the path under data_dir: the address and the SHA-256.
DATASETS = {
    "adult/adult.data": (
        "https://archive.ics.uci.edu/ml/machine-learning-databases/adult/adult.data",
        "5b00264637dbfec36bdeaab5676b0b309ff9eb788d63554ca0a249491c86603d",
    ),
    "preflib/00037-00000001.cat": (
        f"{_PREFLIB}/00037%20-%20aamas/00037-00000001.cat",
        "bd62012300305b2a474590753d7357f8f9acde26152c87a091cad1c1bbd14ca0",
    ),
    "preflib/00037-00000002.cat": (
        f"{_PREFLIB}/00037%20-%20aamas/00037-00000002.cat",
        "e9f63821a2119b5c0e6e685a03ae5671a211a85a73a602a79e83b24e87a0f1ad",
    ),
}


def locate(name: str, data_dir: Path, download: bool, mirror: str | None) -> Path:
    """The file under `data_dir`. A mirror serves the files by the same paths."""
    path, (url, checksum) = data_dir / name, DATASETS[name]
    if path.exists():
        return path
    by_hand = f"Get it from {url} and save it as {path}"
    if not download:
        raise InputError(f"{path} is missing. {by_hand}; or add download=true; or name its folder with data_dir=.")
    from http.client import HTTPException
    from urllib.request import urlopen

    address = url if mirror is None else f"{mirror.rstrip('/')}/{name}"
    try:
        with urlopen(address, timeout=30) as response:
            data = response.read(_MOST_BYTES)
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"Could not download {address}: {getattr(error, 'reason', error)}. {by_hand}.") from None
    got = hashlib.sha256(data).hexdigest()
    if got != checksum:
        raise InputError(f"{address} has the wrong checksum: got {got}, want {checksum}. Nothing was saved. {by_hand}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return path
