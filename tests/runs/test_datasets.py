import hashlib

from fwi.runs.datasets import DATASETS

PAPER = ["+experiment=paper/aamas2016", "alpha=1", "data_dir=here"]


def test_the_pinned_checksums_are_the_real_files(data_dir):
    for name, (_, checksum) in DATASETS.items():
        assert hashlib.sha256((data_dir / name).read_bytes()).hexdigest() == checksum


def test_a_missing_file_says_where_to_get_it(fwi):
    error = fwi(*PAPER, status=2).err
    assert "https://" in error and "00037-00000002.cat" in error and "download=true" in error


def test_download(fwi, server, data_dir, tmp_path):
    server.answer = lambda path: (200, b"something else")
    assert "wrong checksum" in fwi(*PAPER, "download=true", f"mirror={server.url}", status=2).err
    assert not list(tmp_path.iterdir())
    server.answer = lambda path: (200, (data_dir / path.lstrip("/")).read_bytes())
    for _ in range(2):
        assert "850" in fwi(*PAPER, "mechanism=optimal", "download=true", f"mirror={server.url}").out
    assert server.paths == ["/preflib/00037-00000002.cat"] * 2
