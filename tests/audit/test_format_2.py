"""Format 2's own forgeries, and the changes to fwi that must never strand a log."""

import lzma
from fractions import Fraction
from pathlib import Path

import attrs
import duckdb
import pytest

import fwi as library
from fwi import components
from fwi.audit import rules, schema, store
from fwi.audit.canonical import digest
from fwi.audit.events import About, Previous
from fwi.audit.formats import FORMATS
from fwi.audit.plan import DrawSeries
from fwi.audit.recording import write_log
from fwi.core import effort
from fwi.core.errors import VerificationError
from fwi.core.mixers import SimpleMix
from fwi.core.model import Instance, ListProposal, Lottery
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.planning import make_plan
from tests.audit.freeze_catalogs import VIEWS, digest_line, empty_log
from tests.support import edited, random_pool, rechained, records_of

FROZEN = Path(__file__).parents[1] / "frozen"
POOL = random_pool(8, 3, quotas=(Quota("c0", "a", 0, 3),), kept=[0], excluded=[1, 2])
PLAN_KINDS = ("instance", "prior", "mechanism", "mixing", "seed_source", "about", "previous")


@pytest.fixture(scope="module")
def honest():
    """Heads from a list of three, in a named second round."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Medoids, "propose_for", lambda *_: ListProposal([[0, 3, 4], [0, 5, 6], [0, 3, 7]], [1, 2, 3]))
        details = {"about": About("Jury", "Town"), "previous": Previous(1, "a" * 64, ("p0", "p1", "p2"))}
        plan = make_plan(POOL, Leximin(), Medoids(), [DrawSeries(Fraction(1), SimpleMix())], **details)
    records = records_of(plan)
    assert rules.check(records).outcome.pick
    return records


def failure(records):
    with pytest.raises(VerificationError) as caught:
        rules.check(rechained(records))
    return str(caught.value)


def changed(records, kind, **values):
    return edited(records, kind, lambda event: event.update(values))


def recommitted(records):
    lines = (line for row in records if row.kind in PLAN_KINDS for line in (row.kind, row.payload))
    return changed(records, "commitment", commitment=digest("fwi-commitment-1", *lines))


def without(records, *kinds):
    return [row for row in records if row.kind not in kinds]


def thawed(name, folder):
    (path := folder / "audit.duckdb").write_bytes(lzma.decompress(next(FROZEN.glob(name)).read_bytes()))
    return path


def test_forged_pick(honest):
    entry = rules.check(honest).outcome.pick.entry
    assert "(pick): entry: got" in failure(changed(honest, "pick", entry=(entry + 1) % 3))
    assert "(pick): number: got" in failure(changed(honest, "pick", number="1"))
    assert "(pick): its kind" in failure(without(honest, "pick"))


def test_forged_list(honest):
    assert "(commitment)" in failure(changed(honest, "mechanism", weights=[3, 2, 1]))
    for values, message in [
        ({"weights": [0, 2, 3]}, "no weight"),
        ({"weights": [-1, 2, 3]}, "negative"),
        ({"weights": [1, 2]}, "differ in length"),
        ({"scores": [0, 0, 0]}, "scores[0]: got 0"),
        ({"solutions": [[0, 1, 4], [0, 5, 6], [0, 3, 7]]}, "excluded"),
        ({"solutions": [[3, 4, 5], [0, 5, 6], [0, 3, 7]]}, "keeps their seat"),
    ]:
        text = failure(recommitted(changed(honest, "mechanism", **values)))
        assert text.startswith("event 3 (mechanism)") and message in text


def test_forged_list_scores(honest):
    assert "list_scores" in failure(edited(honest, "forecast", lambda event: event["list_scores"].__setitem__(0, 0)))


def test_forged_about(honest):
    for forged in (changed(honest, "about", title="Another jury"), without(honest, "about")):
        assert "(commitment): commitment: got" in failure(forged)
    assert "(about)" in failure(recommitted(changed(honest, "about", language="de")))


def test_forged_previous(honest):
    for forged in (changed(honest, "previous", commitment="b" * 64), without(honest, "previous")):
        assert "(commitment): commitment: got" in failure(forged)
    for values, message in [
        ({"result": ["p1", "p2"]}, "did not give them"),
        ({"result": ["p0", "p1", "p3"]}, "neither kept nor excluded"),
        ({"round": 0}, "round before"),
        ({"commitment": "none"}, "round before"),
        ({"changed": ["pool"]}, "changed"),
    ]:
        text = failure(recommitted(changed(honest, "previous", **values)))
        assert text.startswith("event 7 (previous)") and message in text


def test_format_2_under_the_name_of_format_1(honest, tmp_path):
    assert "format 1 has no ListProposed" in failure(changed(honest, "log", format=1))
    with store.read_log(thawed("format1.explicit.*.undrawn.*", tmp_path)) as rows:
        old = list(rows)
    about = next(row for row in honest if row.kind == "about")
    assert "format 1 has no About" in failure([*old[:6], about, *old[6:]])


def test_an_option_added_to_a_component_strands_no_log(monkeypatch, tmp_path):
    find = components.find

    def with_option(kind, *names):
        component = find(kind, *names)
        if kind not in ("prior", "mechanism"):
            return component
        return attrs.make_class(
            component.__name__, {"novelty": attrs.field(default=3, type=int)}, (component,), frozen=True
        )

    monkeypatch.setattr(components, "find", with_option)
    for name in ("format1.panel.nash.*", "format1.assignment.capped.*", "format2.explicit.*.beacon.*"):
        verdict = library.verify(thawed(name, tmp_path))
        assert verdict.ok, verdict.failure


@pytest.mark.parametrize("steps", [0, 10**15])
def test_tuning_an_estimate_of_effort_strands_no_log(monkeypatch, tmp_path, steps):
    logs = ("format1.panel.spread.*", "format1.explicit.*.many.*", "format1.assignment.serial_dictatorship.*")
    for name in logs:
        assert library.verify(thawed(name, tmp_path)).ok

    def family(kind):
        return [kind, *(each for child in kind.__subclasses__() for each in family(child))]

    for kind in family(Lottery):
        monkeypatch.setattr(kind, "steps", lambda self, instance: steps)
    for kind in family(Instance):
        monkeypatch.setattr(kind, "scoring_steps", steps)
    monkeypatch.setattr(effort, "DRAW_STEPS", steps)
    for name in logs:
        verdict = library.verify(thawed(name, tmp_path))
        assert verdict.ok, verdict.failure


@pytest.fixture
def later_duckdb(monkeypatch):
    """One that prints every definition in a way that no parser reads back."""
    catalog = store.catalog
    monkeypatch.setattr(
        store, "catalog", lambda connection: {key: "¶" + text.swapcase() for key, text in catalog(connection).items()}
    )
    schema._printed.cache_clear()
    yield
    schema._printed.cache_clear()


def test_a_duckdb_that_prints_views_differently_passes_honest_logs_only(honest, later_duckdb, tmp_path):
    write_log(new := tmp_path / "new.duckdb", honest)
    for log in (thawed("format1.panel.nash.*", tmp_path), new):
        assert library.verify(log).ok
        query = schema.view_queries(1)["coin_flips"].replace("'$.side'", "'$.draw'")
        with duckdb.connect(log) as connection:
            connection.execute(f"CREATE OR REPLACE VIEW coin_flips AS {query}")
        assert library.verify(log).failure == "the view 'coin_flips' has been altered"


def test_a_view_of_one_format_is_not_allowed_or_excused_in_the_other(honest, tmp_path):
    write_log(new := tmp_path / "new.duckdb", honest)
    old = thawed("format1.panel.nash.*", tmp_path)
    for log, statement, message in [
        (new, "DROP VIEW lists", "'lists' is missing"),
        (old, f"CREATE VIEW lists AS {schema.view_queries(2)['lists']}", "does not write"),
    ]:
        with duckdb.connect(log) as connection:
            connection.execute(statement)
        assert message in library.verify(log).failure


def test_the_reference_file_and_the_digests_are_those_of_the_views(tmp_path):
    assert schema._printed(released=True).keys() == schema._printed(released=False).keys()
    familiar = (VIEWS / "digests.txt").read_text()
    if f"duckdb {duckdb.__version__}\n" not in familiar:
        pytest.skip("this DuckDB has no digests, so its logs take the full comparison")
    assert schema._printed(released=True) == schema._printed(released=False)
    assert all(digest_line(empty_log(tmp_path, format_), format_) in familiar for format_ in FORMATS)
