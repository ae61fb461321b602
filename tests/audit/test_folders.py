"""The files beside a log: each forgery fails with its place, and each harmless change passes."""

import csv
import io
import json
import re
import shutil
import tarfile
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

import pytest

import fwi as library
from fwi.audit import chain
from fwi.cli.main import main
from fwi.runs.checks.folder import with_files
from fwi.runs.one_log import examine
from tests.audit import drand
from tests.support import result_of

FROZEN = Path(__file__).parents[1] / "frozen" / "format1.folders.tar.xz"
PUBLIC = ["result.json", "commitment.txt", "chances.csv", "report.html"]


class Run:
    """A folder whose log is verified once, and whose files can then be edited and put back."""

    def __init__(self, folder):
        self.folder = folder
        self.examined = examine(folder / "audit.duckdb", None, False)
        self.ids = self.examined[1].plan.instance.ids

    def verdict(self, name, change):
        path = self.folder / name
        honest = path.read_bytes()
        edited = change(honest.decode("utf-8-sig"))
        edited = edited if isinstance(edited, bytes) else edited.encode()
        assert edited != honest
        path.write_bytes(edited)
        try:
            return with_files(*self.examined, True, ())
        finally:
            path.write_bytes(honest)

    def fails(self, name, change, place):
        failure = self.verdict(name, change).failure
        assert failure and failure.startswith(f"{name}: ") and re.search(place, failure), failure

    def passes(self, name, change):
        verdict = self.verdict(name, change)
        assert verdict.ok and name in verdict.files, verdict.failure
        return verdict

    @property
    def winner_and_loser(self):
        chosen = result_of(self.folder)["solution"]
        return chosen[0], next(id_ for id_ in self.ids if id_ not in chosen)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Release 1's folders, and the same draws made today."""
    root = tmp_path_factory.mktemp("folders")
    with tarfile.open(FROZEN) as archive:
        archive.extractall(root / "old", filter="data")
    rows = "".join(f"{n:03},{'FM'[n % 2]},{['Nord', 'Süd'][n % 3 > 0]}\n" for n in range(1, 15))
    (root / "people.csv").write_text(f"id,gender,area\n{rows}", encoding="utf-8")
    (root / "quotas.csv").write_text("category,name,min,max\ngender,F,1,3\ngender,M,1,3\n")
    (root / "round.json").write_bytes(drand.answer(657413))
    panel = [f"instance.{key}={root}/{key}.csv" for key in ("people", "quotas")] + ["instance.size=4"]
    about = ["about.title=Alpha: 9. Title: <b>", "about.organiser=Town hall", "beacon.round=657413"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chain, "now", lambda: datetime(2023, 9, 1, tzinfo=UTC))
        assert not main(["commit", "+experiment=sortition", *panel, *about, f"out={root}/new/panel"])
    shutil.copytree(root / "new/panel", root / "committed")
    assert not main(["draw", f"{root}/new/panel", "--beacon-file", f"{root}/round.json"])
    assert not main(["+experiment=places", "seed=1", f"out={root}/new/places"])
    return root


@pytest.fixture(scope="module", params=["old", "new"])
def panel(request, folders):
    return Run(folders / request.param / "panel")


@pytest.fixture(scope="module", params=["old", "new"])
def places(request, folders):
    return Run(folders / request.param / "places")


def rows(change, **dialect):
    """An edit of a CSV file, from an edit of its rows in place."""

    def edit(text):
        change(table := list(csv.reader(io.StringIO(text, newline=""))))
        csv.writer(saved := io.StringIO(), **dialect).writerows(table)
        return saved.getvalue()

    return edit


def cell(row, column, value):
    return rows(lambda table: table[row].__setitem__(column, value))


def keys(**changed):
    return lambda text: json.dumps(json.loads(text) | changed)


def swap(old, new, times=1):
    return lambda text: re.sub(old, new, text, count=times)


def visible(old, new):
    """An edit of what a page shows, which leaves its copy of the log alone."""
    return lambda text: "".join(
        part if part.startswith("<script") else re.sub(old, new, part)
        for part in re.split(r"(<script.*?</script>)", text, flags=re.S)
    )


def test_honest_folders_of_every_release_pass_and_say_what_was_checked(folders):
    for name in ("old/panel", "old/places", "old/rehearsal", "new/panel", "new/places"):
        verdict = library.verify(folders / name)
        assert verdict.files == PUBLIC + ["assignment.csv"] * name.endswith("places"), verdict.failure
        assert all(any(line.startswith(file) for line in verdict.checked) for file in verdict.files)
        assert any(line.startswith("report.html") and "script" in line for line in verdict.not_checked)
    for name in ("old/ceremony", "committed"):
        assert library.verify(folders / name).files == PUBLIC[1:]


def test_edited_chances_csv(panel):
    panel.fails("chances.csv", cell(3, 2, "0.9"), r"line 4 \(003\), column chance: got '0.9'")
    panel.fails("chances.csv", cell(3, 1, "0.3"), "line 4 .* prior_chance")
    panel.fails("chances.csv", cell(3, 2, "nan"), "line 4")
    panel.fails("chances.csv", cell(3, 0, "friend"), "line 4: the row for 'friend' is not in the log")
    panel.fails("chances.csv", rows(lambda table: table.pop(2)), "'002' is missing")
    panel.fails("chances.csv", rows(lambda table: table.append(table[1])), "line 16: .* twice")
    panel.fails("chances.csv", swap("prior_chance,chance", "chance,prior_chance"), "line 2")
    panel.fails("chances.csv", lambda text: "", "line 1")


def test_edited_assignment_csv(places):
    def trade(table):
        other = next(row for row in table[2:] if row[1] != table[1][1])
        table[1][1], other[1] = other[1], table[1][1]

    places.fails("assignment.csv", rows(trade), "line 2: the row for 'S01, .* is not in the log")
    places.fails("assignment.csv", cell(1, 2, "7"), "line 2 .* column score")
    places.fails("assignment.csv", rows(list.pop), "is missing")


def test_edited_commitment_txt(panel):
    for old, new, place in [
        (r"(?m)^[0-9a-f]{64}", "0" * 64, r"line \d+, the commitment"),
        (r"(?m)^[0-9a-f]{64}", "", "does not have the commitment"),
        (r"Alpha:\s0.25", "Alpha: 0", "got '0', want '0.25'"),
        ("leximin", "nash", "got 'nash'"),
        ("4 seats", "5 seats", "got '5'"),
        ("gender", "height", "compared on"),
        ("round 657413", "round 657414", "got '657414'"),
        ("2023-09", "2023-10", "2023-10"),
        ("^", "Title: Another draw\n\n", "line 1.*Another draw"),
        ("^", "REHEARSAL: this is practice, not a real draw.\n\n", "REHEARSAL"),
        (r"\Z", f"\nOr else: {'f' * 64}\n", "the commitment"),
    ]:
        panel.fails("commitment.txt", swap(old, new), place)


def test_another_title_or_organiser_in_commitment_txt(folders):
    run = Run(folders / "new/panel")
    run.fails("commitment.txt", swap("<b>", "<b> 2"), "line 1")
    run.fails("commitment.txt", swap("Town hall", "Palace"), "got 'Palace', want 'Town hall'")
    assert (run.examined[0].title, run.examined[0].organiser) == ("Alpha: 9. Title: <b>", "Town hall")


def test_a_rehearsal_passed_off_as_real(folders):
    run = Run(folders / "old/rehearsal")
    run.fails("commitment.txt", swap("REHEARSAL.*\n", ""), "does not say that this is a REHEARSAL")
    run.fails("report.html", visible("REHEARSAL", "Real"), "does not say that this is a REHEARSAL")
    run.fails("result.json", keys(rehearsal=False), "key rehearsal")


def test_edited_result_json(panel):
    winner, loser = panel.winner_and_loser
    panel.fails("result.json", swap(f'"{winner}"', f'"{loser}"'), rf"key solution\[0\]: '{loser}'")
    panel.fails("result.json", keys(solution=[winner]), "key solution: .* is missing")
    panel.fails("result.json", keys(new=[loser]), "key new")
    for key, value in {"seed": "1", "alpha": 0.5, "value": 9, "round": 1, "rehearsal": 0, "commitment": "0"}.items():
        panel.fails("result.json", keys(**{key: value}), f"key {key}: got")
    panel.fails("result.json", swap("{", '{"coin": "edge",'), "key coin: it is there twice")
    panel.fails("result.json", lambda text: text[:50], "not JSON")


def test_edited_report_html_result(panel):
    winner, loser = panel.winner_and_loser
    panel.fails("report.html", visible(f"<li>{winner}<", f"<li>{loser}<"), rf"line \d+, the result: got '{loser}'")
    panel.fails("report.html", visible(f"<li>{winner}</li>", ""), "the result")
    panel.fails("report.html", visible('id="solution"', ""), "it has no result")


def test_edited_report_html_pairs(places):
    places.fails("report.html", visible("(S01</b> <span>)Project", r"\1Prize"), "the result: got 'S01 Prize")
    places.fails("report.html", visible("(S01</b>)", r"\1 Project 99,"), "the result")


def test_edited_report_html_facts(panel):
    result = result_of(panel.folder)
    panel.fails("report.html", visible(result["commitment"], "0" * 64), "the commitment: got")
    panel.fails("report.html", visible(result["seed"], "0" * 64), "the seed: got")
    panel.fails("report.html", visible(">657413<", ">657414<"), "the round: got")
    panel.fails("report.html", visible(f">{result['coin']}<", ">edge<"), "the coin: got")
    panel.fails("report.html", visible(">0.25<", ">0<"), "the alpha: got")


def test_edited_figures_on_a_page_of_release_1(folders):
    run = Run(folders / "old/panel")
    run.fails("report.html", visible("1–3", "2–2"), "the range of gender = f")
    run.fails("report.html", visible("fell heads", "fell tails"), "got 'tails'")
    run.fails("report.html", visible("Chosen: 4", "Chosen: 5"), "got '5'")
    run.fails("report.html", visible(r"(this lottery</td><td>)[\d.]+%", r"\g<1>28%"), "the lowest under this lottery")


def test_edited_log_inside_report_html(panel):
    panel.fails("report.html", swap(r'\\"size\\":4', r'\\"size\\":5'), r"event 1 \(instance\) is not the one")
    panel.fails("report.html", swap(r'(id="events"[^>]*>)[^<]*', r"\1[]"), "event 0 is missing")
    panel.fails("report.html", swap("</main>", '<script id="events">[]</script></main>'), "2 copies")
    panel.fails("report.html", lambda text: "<h1>The mayor's friends won</h1>", "0 copies")
    panel.fails("report.html", lambda text: "<div>" * 10**4, "cannot be read")


@pytest.mark.parametrize("name", [*PUBLIC, "assignment.csv"])
def test_a_file_from_another_run(folders, tmp_path, name):
    shutil.copy(folders / "new/panel/audit.duckdb", tmp_path)
    assert library.verify(tmp_path).ok, "a missing file is no failure"
    shutil.copy(folders / "new/places" / name, tmp_path)
    assert library.verify(tmp_path).failure.startswith(f"{name}: ")
    assert library.verify(tmp_path / "audit.duckdb").ok


def test_the_command_fails_a_folder_and_only_remarks_on_a_log_named_alone(fwi, folders):
    shutil.copytree(folders / "new/panel", "run")
    Path("run/notes.txt").write_text("anything")
    out = " ".join(fwi("verify", "run").out.split())
    assert "Organiser: Town hall" in out and "Other files in the folder: notes.txt." in out
    Path("run/result.json").write_text(keys(coin="edge")(Path("run/result.json").read_text()))
    assert "result.json: key coin" in fwi("verify", "run", status=1).out
    assert "NOT its result" in fwi("verify", "run/audit.duckdb").out


def test_other_line_ends_and_encodings_pass(panel):
    for name in PUBLIC:
        panel.passes(name, lambda text: "\ufeff" + re.sub("\r?\n", "\r\n", text))
    panel.passes("chances.csv", lambda text: text.replace("\r\n", "\n") + "\n\n")
    panel.passes("chances.csv", lambda text: text.replace("\r\n", "\r"))
    panel.passes("chances.csv", lambda text: text.replace(",", "\t").encode("utf-16"))
    panel.passes("result.json", keys(solution=result_of(panel.folder)["solution"][::-1]))


def test_a_spreadsheet_s_re_save_passes(panel, places):
    def saved_in_germany(table):
        table[1:] = [
            [row[0].lstrip("0"), *(f"{float(x):.4g}".replace(".", ",") for x in row[1:])] for row in table[:0:-1]
        ]

    panel.passes("chances.csv", rows(saved_in_germany, delimiter=";"))
    places.passes("assignment.csv", rows(lambda table: [row.reverse() for row in table], quoting=csv.QUOTE_ALL))


def test_what_was_added_is_named_as_not_checked(panel):
    for name, change, addition in [
        ("chances.csv", rows(lambda table: [row.append("remark") for row in table]), "remark"),
        ("result.json", keys(witness="a notary"), "witness"),
        ("commitment.txt", lambda text: f"Dear volunteers,\n\n{text}", "Dear volunteers"),
    ]:
        assert any(line.startswith(name) and addition in line for line in panel.passes(name, change).not_checked)


def test_a_script_added_to_report_html(panel):
    verdict = panel.passes("report.html", swap("</main>", "<script>document.body.remove()</script></main>"))
    assert any("a script that fwi did not put there" in line for line in verdict.warnings)


def test_edited_figures_on_today_s_page(folders):
    run = Run(folders / "new/panel")
    for fact, false in {"share": "99%", "lowest-share": "1%", "quota-seats": "9", "entries": "15", "id": "x"}.items():
        edit = visible(f'(data-fact="{fact}"[^>]*>)[^<]*', rf"\g<1>{false}")
        run.fails("report.html", edit, rf"line \d+, the {fact.replace('-', ' ')}: got '{false}'")
    run.fails("report.html", visible("Town hall", "Palace"), "the organiser: got 'Palace'")


def test_the_page_from_the_commit_passes_beside_the_drawn_log(folders):
    early = (folders / "committed/report.html").read_bytes()
    verdict = Run(folders / "new/panel").passes("report.html", lambda text: early)
    assert any("from before the draw" in line for line in verdict.warnings)


def test_ids_that_look_like_formulas_markup_or_numbers_pass(fwi, write):
    ids = ["=1+1", "'=x", "<li>", "a,b", "07", "7", "é;ü", "-3"]
    csv.writer(table := io.StringIO()).writerows([["solution", "value", "probability"], *([x, 1, 0.125] for x in ids)])
    fwi("+experiment=explicit", f"instance.solutions={write('table.csv', table.getvalue())}", 'seed=<"&', "out=run")
    Run(Path("run")).passes("chances.csv", rows(lambda table: table.append(table.pop(1))))


def test_recorded_times_that_run_backwards(fwi, monkeypatch):
    ticks = count()
    monkeypatch.setattr(chain, "now", lambda: datetime(2026, 1, 1, tzinfo=UTC) - timedelta(seconds=next(ticks)))
    fwi("+experiment=explicit", "out=run")
    (warning,) = library.verify("run").warnings
    assert "times run backwards: event 1 (instance)" in warning


def test_a_sweep_has_a_line_a_log_and_the_detail_of_failures(fwi, folders):
    shutil.copytree(folders / "old", "sweep")
    Path("sweep/places/chances.csv").write_text("id\nnobody\n")
    shutil.rmtree("sweep/ceremony")
    lines = fwi("verify", "sweep", status=1).out.splitlines()
    assert [line.split()[0] for line in lines] == ["VERIFIED:", "FAILED:", "chances.csv:", "VERIFIED:", "2"]


def test_edited_quota_file(fwi, folders, write):
    shares = write("shares.csv", "category,name,share\ngender,F,50%\ngender,M,50%\narea,Nord,30%\narea,*,70%\n")
    settings = [f"instance.people={folders}/people.csv", f"instance.quotas={shares}", "instance.size=4"]
    fwi("+experiment=sortition", *settings, "out=run")
    run, name = Run(Path("run")), "quotas_in_seats.csv"
    run.passes(name, rows(lambda table: table.append(table.pop(1)), delimiter=";"))
    run.fails(name, cell(1, 3, "3"), r"line 2 \(gender = F\): got '2–3', want '2–2'")
    run.fails(name, cell(1, 3, ""), "line 2")
    run.fails(name, rows(list.pop), "the quota for area .* is missing")
    run.fails(name, rows(lambda table: table.append(["age", "old", "1", "1"])), "no such quota")
    assert any("labels at line 2" in line for line in run.passes(name, cell(1, 1, "Frauen")).not_checked)


@pytest.mark.parametrize(
    "old, new, place",
    [
        ("September 2023", "August 2023", "Rules fixed: got '1 August 2023"),
        ("with a chance of 25%", "with a chance of 5%", "got .*chance of 5%.* want .*chance of 25%"),
        ("<dd>leximin", "<dd>uniform", r"Fair lottery \(prior\): got 'uniform', want 'leximin'"),
        ("(?<=The coin fell )(heads|tails)(?=, and)", lambda m: "tails" if m[0] == "heads" else "heads", "coin fell"),
        ('<bdi data-fact="entries">14', "<bdi>41", "pool of 41"),
        ('<h1><bdi data-fact="title">', "<h1><bdi>Not ", "got 'Not Alpha"),
    ],
)
def test_edited_figures_that_a_page_does_not_mark(folders, old, new, place):
    Run(folders / "new/panel").fails("report.html", visible(old, new), rf"line \d+.*{place}")


@pytest.mark.parametrize("language", ["de", "fr", "es"])
def test_edited_figures_on_a_page_in_another_language(fwi, folders, language):
    shutil.copytree(folders / "new/places", "run")
    fwi("report", "run", "--language", language, "--out", "run/report.html")
    run = Run(Path("run"))
    assert not run.passes("report.html", swap("<h1>", "<h1 >")).warnings
    run.fails("report.html", visible(r"(</svg></th><td>)\d+", r"\g<1>47"), r"line \d+: got '.*\| 47 \|")


def test_a_notice_dropped_from_report_html_is_a_warning(folders):
    verdict = Run(folders / "new/places").passes("report.html", visible('<p class="notice warning">.*</p>', ""))
    assert any("“This draw has no independent random number." in line for line in verdict.warnings)


def test_spaces_after_commas_pass(places):
    places.passes("assignment.csv", swap(",", ", ", 0))


def test_a_page_without_its_mark_or_with_reasons_moved_to_other_tickets(folders):
    run, edit = Run(folders / "new/panel"), visible("with a chance of 25%", "with a chance of 5%")
    run.fails("report.html", lambda text: edit(text).replace('data-fwi-page="2"', ""), "chance of 5%")
    verdict = run.passes("report.html", swap('<p data-for="[^"]*', '<p data-for="99'))
    assert any("lacks or rewords" in line for line in verdict.warnings)
