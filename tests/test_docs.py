"""The manual's commands, queries and code run, and its links and keys are real."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import fwi as library
from fwi.runs.config.composed import Config
from fwi.runs.config.groups import experiments
from tests.support import result_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = {
    "people.csv": "volunteers.csv",
    "quotas.csv": "quotas.csv",
    "bids.csv": "reviewer_bids.csv",
    "choices.csv": "project_choices.csv",
    "capacities.csv": "project_capacities.csv",
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def checkout(fwi, tmp_path):
    """What a reader has to hand."""
    for name, example in EXAMPLES.items():
        shutil.copy(ROOT / "src" / "fwi" / "examples" / example, name)
    for folder in ("audits/example", "audits/queries", "src/fwi/reports"):
        shutil.copytree(ROOT / folder, folder)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "fwi " in "".join(blocks(page, "sh"))], ids=lambda p: p.name
)
def test_commands(fwi, checkout, page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    # .ci/run runs the two that install.
    for line in (line for line in lines if "-m venv" not in line):
        if "declined.csv" in line:
            Path("declined.csv").write_text("\n".join(["id", *result_of("trial")["solution"][:3]]))
        if line == "fwi draw assembly":
            assert "is due at" in fwi("draw", "assembly", status=2).err
        elif line.startswith("fwi ") and not re.search(r"\$\(| > ", line):
            assert fwi(*shlex.split(line)[1:]).out
        elif line.startswith("fwi ") or shutil.which(line.split()[0]):
            subprocess.run(re.sub("^fwi", f"{shlex.quote(sys.executable)} -m fwi", line), shell=True, check=True)


def test_the_readmes_output_is_real(fwi, checkout):
    shown = [line for block in blocks(ROOT / "README.md", "text") for line in block.splitlines() if "…" not in line]
    printed = fwi("draw", "audits/example").out + fwi("verify", "audits/example").out
    printed += fwi("sql", blocks(ROOT / "README.md", "sql")[0], "audits/example").out
    assert len(shown) > 10 and not set(shown) - set(printed.splitlines())


def test_queries(fwi, checkout):
    queries = [query for page in PAGES for query in blocks(page, "sql")]
    queries += [path.read_text(encoding="utf-8") for path in Path("audits/queries").iterdir()]
    with duckdb.connect("audits/example/audit.duckdb", read_only=True) as plain:
        rows = [len(plain.execute(query).fetchall()) for query in queries]
    assert min(rows) > 0
    assert [len(fwi("sql", query).out.splitlines()) - 1 for query in queries] == rows


def test_python_examples(checkout, capsys):
    mixing, verifying, _ = blocks(ROOT / "docs" / "library.md", "python")
    exec(mixing + verifying, {})
    assert re.search(r"\] (heads|tails) \d\n(ceremony|replayable)", capsys.readouterr().out)


def test_an_installed_package_registers_its_components(fwi, write, tmp_path):
    page = ROOT / "docs" / "library.md"
    write("site/rota.py", blocks(page, "python")[-1])
    write("site/rota-1.dist-info/METADATA", "Name: rota\nVersion: 1\n")
    write(
        "site/rota-1.dist-info/entry_points.txt",
        blocks(page, "toml")[0].replace("project.entry-points.", "").replace('"', ""),
    )
    call, command = re.findall(r"`(fwi\.run\(.*?|fwi instance=.*?)`", page.read_text(encoding="utf-8"), re.S)
    script = f"""from rota import *; from fwi.cli.main import main; {call}
assert main({[*command.split()[1:], "mixer=epsilon", "out=typed"]}) == main(["verify", ".", "--recompute"]) == 0"""
    subprocess.run([sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}, check=True)
    assert result_of("run")["solution"][0] in fwi("sql", "SELECT id FROM selections", "run").out.split()
    assert "install that package" in library.verify("typed").failure


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_reference_has_every_key():
    chosen = [{"experiment": name, "mixer": "epsilon"} for name in experiments()]
    keys = {key for typed in chosen for key in Config.of(typed).settable()}
    assert not keys - set(re.findall("`([^`]+)`", (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")))
