"""What the public page says, read without a browser."""

import base64
import gzip
import json
import lzma
import re
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve, frozen

from fwi import components, verify
from fwi.audit import rules
from fwi.audit.recording import write_log
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.files.labels import BLANK, OTHER, TICK_LEVELS, TICKED
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.reports import page_rendering
from fwi.reports.page import MARK, report_html
from fwi.reports.page_languages import LANGUAGES
from fwi.reports.page_voice import voice_of
from fwi.runs.checks.page import check_page
from tests.reports.pages import JURY, KINDS, chosen, html, log, log_of, text_of, with_fact


def test_it_leads_with_what_was_drawn_for_whom_and_when_and_ends_with_the_detail():
    text = text_of(html("jury"))
    parts = [
        "Town council Water jury 3 people were drawn by lottery from a pool of 10.",
        "Drawn 20 August 2023, 09:30 UTC",
        "Chances run from 25% to 50%. The panel has to meet its targets.",
        "T0 50% 50% T1 50% 50% T2 25% 25%",
        "Chosen: 3 " + " ".join(chosen("jury")),
        "age Seats Target Pool young 1 1 20% old 2 1–2 80%",
        "drand, on 23 August 2023, 15:15 UTC",
        "published before 2023-08-23 15:15:33 UTC",
        "Technical detail",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places) and MARK in html("jury")


@pytest.mark.parametrize("kind", KINDS)
def test_five_plain_sentences_and_no_jargon_before_the_detail(kind):
    steps = re.findall(r"<li>(.*?)</li>", re.search(r'<ol class="steps">.*?</ol>', html(kind), re.S)[0], re.S)
    assert [text_of(step).count(".") for step in steps] == [1] * 5
    plain = text_of(html(kind)).partition("Technical detail")[0]
    assert not re.search(r"α|λ|\bprior\b|leximin|mechanism|mixer|\bA\b(?! fair| random)", plain)


@pytest.mark.parametrize(
    ("kind", "said", "unsaid"),
    [
        ("undrawn", ["3 people will be drawn", "Draw due 23 August 2023", "Nothing has been drawn yet"], ["Chosen:"]),
        ("rehearsal", ["REHEARSAL", "may be known beforehand", "highest third"], ["could not choose"]),
        ("replacement", ["1 person was drawn", "2 members keep", "this draw: 6. Round 2", "targets were changed"], []),
        ("invitations", ["1,500 entries were drawn", "list of 30,000", "same chance: 5%"], ["weighted coin"]),
        ("assignment", ["Places were given out", "How well wishes were met", "choice 1"], ["Chances run"]),
        ("explicit", ["no independent random number", "Chances run from 12.5% to 62.5%"], ["could not choose"]),
        ("many", ["holds 5 draws"], ["Find my ticket", "Chosen:"]),
    ],
)
def test_each_kind_of_draw_is_told_as_what_it_is(kind, said, unsaid):
    text = text_of(html(kind)).partition("Technical detail")[0]
    assert [part for part in said if part not in text] == [part for part in unsaid if part in text] == []


def test_tick_boxes_blanks_and_others_are_named_as_people_would():
    boxes = [
        Column(f"travel: {box}", ticks, TICK_LEVELS, False) for box, ticks in [("bus", [1, 1, 0]), ("car", [0, 1, 1])]
    ]
    columns = (
        Column("travel", [0, 1, 2], ("bus", "bus; car", "car")),
        *boxes,
        Column("job", [0, 1, 1], (BLANK, OTHER)),
    )
    quotas = (Quota("travel: bus", TICKED, 1, 1), Quota("travel: car", TICKED, 0, 1), Quota("job", BLANK, 0, 9))
    page = report_html(*log_of(PanelInstance(("a", "b", "c"), 1, columns, quotas), Leximin(), Medoids(), seeded=None))
    assert "travel Target Pool bus 1 66.7% car 0–1 66.7% job Target Pool (no answer) 0 or more 33.3% (all others)" in (
        text_of(page)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_verify_accepts_the_page_in_every_language(kind, tmp_path):
    write_log(tmp_path / "audit.duckdb", log(kind)[1])
    for language in LANGUAGES:
        (tmp_path / "report.html").write_bytes(html(kind, language).encode())
        assert verify(tmp_path).failure is None
    (tmp_path / "report.html").write_bytes(with_fact(html(kind), "commitment", "0" * 64).encode())
    assert "report.html" in verify(tmp_path).failure


def test_a_search_that_stopped_short_is_not_called_the_fairest():
    history, records = log("jury")
    plan = evolve(history.plan, prepared=evolve(history.plan.prepared, stopped_short=True))
    text = text_of(report_html(evolve(history, plan=plan), records)).partition("Technical detail")[0]
    assert "may not have the most even chances" in text and "as high as it can be" not in text
    assert "as high as it can be" in text_of(html("jury"))


def test_a_replacement_names_who_is_new():
    assert re.findall(r'data-fact="new">(\w+)', html("replacement")) == sorted({*chosen("replacement")} - {"T0", "T2"})


def test_a_large_log_is_compressed_whole_and_one_too_large_is_left_out():
    history, records = log("invitations")
    packed = re.search(r'<script type="application/gzip" id="events">([^<]*)', html("invitations"))
    assert json.loads(gzip.decompress(base64.b64decode(packed[1]))) == [record._asdict() for record in records]
    assert len(html("invitations")) < 300_000 and report_html(history, records) == html("invitations")
    assert "too large to hold in this page" in text_of(bare := report_html(log("many")[0], []))
    assert 'id="verify"' not in bare


def test_only_a_drawn_beacon_page_may_reach_the_relays():
    reach = {kind: re.search("connect-src ([^;]*)", html(kind))[1].split() for kind in ("jury", "undrawn", "explicit")}
    assert [address.split("/")[2] for address in reach["jury"]] == ["api.drand.sh", "drand.cloudflare.com"]
    assert reach["undrawn"] == reach["explicit"] == ["'none'"]
    assert re.findall(r'href="(https[^"]*)"', html("undrawn")) == [f"{address}123" for address in reach["jury"]]


def test_another_packages_instance_gets_the_default_words(monkeypatch):
    @frozen(eq=False)
    class Rota(ExplicitInstance):
        name = "rota"

        def label(self, solution):
            return [f"{self.ids[solution[0]]} on call"]

    find = components.find
    monkeypatch.setattr(components, "find", lambda kind, name, *on: Rota if name == "rota" else find(kind, name, *on))
    page = report_html(*log_of(Rota(("Ann", "Bo"), (1, 2), (1, 1)), Given(), Best(), Fraction(1)))
    assert "Entries in the draw: 2." in text_of(page) and "Chosen: 1 Bo on call" in text_of(page)
    # Its labels are not its ids, so the finder must not say that Bo was not chosen.
    assert " data-by-id" not in page and " data-by-id" in html("explicit")


@pytest.mark.parametrize("language", list(LANGUAGES)[1:])
def test_a_translated_page_says_so_and_leaves_no_english_outside_the_summary(language):
    for kind in KINDS:
        english = re.findall(r"[A-Z][a-z]+(?: [a-z]+){3}", text_of(html(kind)))
        marked = re.sub(r'<div lang="en" class="record">.*?</details>', "", html(kind, language), flags=re.S)
        assert english and [phrase for phrase in english if phrase in text_of(marked)] == []
        assert f'<html lang="{language}"' in marked and "Model-translated" in text_of(marked)
    assert "Model-translated" not in html("jury")


def test_the_log_chooses_the_language_and_an_unknown_one_gives_english():
    history, records = log("invitations")
    german, unknown = (
        report_html(evolve(history, opened=evolve(history.opened, language=code)), records) for code in ("de", "../x")
    )
    assert "1.500 Einträge wurden aus einer Liste von 30.000 ausgelost" in text_of(german)
    assert "20. August 2023" in text_of(german) and unknown == html("invitations")


def test_a_possibility_is_never_rounded_away():
    shares = [0, 1e-7, 0.12345, 0.1, 0.99996, 1 - 1e-13, 1]
    assert [voice_of("en").percent(share) for share in shares] == "0% 0.00001% 12.3% 10% 99.996% 100% 100%".split(" ")  # noqa: SIM905
    assert voice_of("fr").percent(0.125) == "12,5\u00a0%"


def test_a_page_is_made_where_compiled_templates_cannot_be_kept(monkeypatch, write):
    environment, want = page_rendering._environment(), html("explicit")
    monkeypatch.setattr(environment.bytecode_cache, "directory", write("a file", ""))
    environment.cache.clear()
    assert report_html(*log("explicit")) == want


def test_report_writes_a_format_1_log_in_another_language(fwi, write):
    frozen_log = Path(__file__).parents[1] / "frozen/format1.panel.leximin.medoids.exact.ceremony.duckdb.xz"
    fwi("report", write("old/audit.duckdb", lzma.decompress(frozen_log.read_bytes())), "--language", "es")
    assert "Quién forma el panel" in Path("old/report.html").read_text(encoding="utf-8")
    assert "invalid choice" in fwi("report", "old", "--language", "xx", status=2).err


def test_a_full_group_is_told_so_and_its_members_get_no_other_quota_as_a_reason():
    area = Column("area", [0, 0, 0] + [1] * 7, ("hill", "town"))
    pool = evolve(JURY, columns=(*JURY.columns, area), quotas=(*JURY.quotas, Quota("area", "hill", 2, 2)), kept=[0])
    reasons = re.findall(r'<p data-for="([^"]*)">(.*?)</p>', report_html(*log_of(pool, Leximin(), Medoids())))
    told = {at: [text_of(text) for who, text in reasons if at in who.split()] for at in "12"}
    assert told["1"] == [
        "The target for the group “age: young” leaves it no seat in this draw, so nobody from it can be drawn."
    ]
    assert any("area: hill" in text and "raises its chances" in text for text in told["2"])


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_page_passes_the_folder_check_when_saved_another_way(kind):
    history = rules.check(iter(log(kind)[1]))
    found = check_page(html(kind, "fr").replace("<main ", "<main  ").encode(), history)
    assert not found.warnings
