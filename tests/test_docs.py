"""The manual's commands, queries and code run, and its links and keys are real."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import attrs
import duckdb
import pytest

import fwi as library
from fwi.audit import chain, seeds
from fwi.panels.files.rounds import NextRound
from fwi.runs.config.composed import Config
from fwi.runs.config.groups import experiments
from tests.audit import drand
from tests.audit.authority import Authority, serving
from tests.support import result_of, rows_of

ROOT = Path(__file__).parents[1]
GUIDE = ROOT / "docs" / "organiser.md"
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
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


def commands(page):
    """The page's lines for the shell, once its config files are saved under the names in their first lines."""
    for text in blocks(page, "yaml"):
        if named := re.match(r"# (\S+\.yaml)\n", text):
            Path(named[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(named[1]).write_text(text, encoding="utf-8")
    return "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page != GUIDE and "fwi " in "".join(blocks(page, "sh"))], ids=lambda p: p.name
)
def test_commands(fwi, checkout, page):
    # .ci/run does the installing.
    for line in (line for line in commands(page) if "-m venv" not in line):
        if line.startswith("fwi ") and not re.search(r"\$\(| > ", line):
            assert fwi(*shlex.split(line)[1:]).out
        elif line.startswith("fwi ") or shutil.which(line.split()[0]):
            subprocess.run(re.sub("^fwi", f"{shlex.quote(sys.executable)} -m fwi", line), shell=True, check=True)


@pytest.mark.skipif(not shutil.which("openssl"), reason="the local authority needs openssl")
def test_the_organisers_guide(fwi, checkout, server, monkeypatch, tmp_path_factory):
    """The clock is set so that each commitment names a real round, which a local relay serves."""
    Path("targets.csv").write_text(blocks(GUIDE, "csv")[0])
    Path("addresses.csv").write_text("address\n" + "".join(f"{door} Example Road\n" for door in range(1, 500)))
    server.answer = lambda path: (200, drand.answer(int(path.rpartition("/")[2])))
    authority, rounds = Authority(tmp_path_factory.mktemp("authority")), iter([1000, 657413])
    with serving(lambda body, _: (200, authority.reply(body))) as url:
        monkeypatch.setenv("FWI_RELAY", server.url)
        monkeypatch.setenv("FWI_STAMP_AUTHORITY", url)
        for words in (shlex.split(line)[1:] for line in commands(GUIDE)):
            if words[0] == "replace":
                members = result_of("assembly")["solution"]
                calls = [f"{id_},{'declined' if id_ in members[:3] else 'confirmed'}" for id_ in members]
                Path("calls.csv").write_text("\n".join(["id,status", *calls]))
            with monkeypatch.context() as clock:
                if wait := re.search(r"beacon\.at=\+(\d)([dh])", " ".join(words)):
                    then = seeds.due(next(rounds)) - timedelta(hours=int(wait[1]) * {"d": 24, "h": 1}[wait[2]])
                    clock.setattr(chain, "now", lambda then=then: then)
                assert fwi(*words).out
                if wait:
                    assert "is due at" in fwi("draw", words[-1].removeprefix("out="), status=2).err
    assert Path("assembly/commitment.tsr").exists() and result_of("round-2")["seed_source"] == "beacon"
    assert [row["new"] for row in rows_of("round-2/private/selected.csv")].count("yes") == 3
    for row in rows_of("assembly/chances.csv"):
        assert float(row["chance"]) == pytest.approx(
            float(row["prior_chance"]), abs=0.25 * float(row["prior_chance"]) + 1e-4
        )


def test_the_readmes_output_is_real(fwi, checkout):
    shown = [line for block in blocks(ROOT / "README.md", "text") for line in block.splitlines() if "…" not in line]
    printed = fwi("+experiment=assembly", "out=run").out + fwi("verify", "audits/example").out
    printed += fwi("sql", blocks(ROOT / "README.md", "sql")[0], "audits/example").out
    assert len(shown) > 10 and not set(shown) - set(printed.splitlines())


def test_queries(fwi, checkout):
    queries = [query for page in PAGES for query in blocks(page, "sql")]
    queries += [path.read_text(encoding="utf-8") for path in Path("audits/queries").iterdir()]
    with duckdb.connect("audits/example/audit.duckdb", read_only=True) as plain:
        rows = [len(plain.execute(query).fetchall()) for query in queries]
    assert min(rows) > 0
    assert [len(fwi("sql", query).out.splitlines()) - 1 for query in queries] == rows


def test_python_examples(fwi, checkout, capsys):
    *examples, _ = blocks(ROOT / "docs" / "library.md", "python")
    exec("".join(examples), {})
    assert re.fullmatch(r"(heads|tails) \['V.*\nceremony \[.*\n.*\] (heads|tails) \d\n", capsys.readouterr().out)
    fwi("+experiment=assembly", "seed=007", "out=typed")
    assert result_of("typed") == result_of("trial")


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
    keys |= {f"instance.{field.name}" for field in attrs.fields(NextRound)}
    assert not keys - set(re.findall("`([^`\n]+)`", (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")))
