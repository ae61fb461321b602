"""Rounds verified together: honest ones chain, and each way to cheat between them is named."""

import random
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve

import fwi as library
from fwi.audit import rules
from fwi.audit.events import About, Previous
from fwi.audit.plan import DrawSeries
from fwi.audit.recording import write_log
from fwi.core.mixers import SimpleMix
from fwi.panels.instance import Column, Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.planning import make_plan
from fwi.runs.verifying import verify_together
from tests.support import random_pool, records_of, result_of

POOL = random_pool(10, 3, numeric=1, quotas=(Quota("c0", "a", 0, 3),), households=[1, 1] + [0] * 8)


class Drawn:
    def __init__(self, folder, pool, previous=None, seed="1", title=None):
        series = [DrawSeries(Fraction(0), SimpleMix())]
        plan = make_plan(pool, Leximin(), Medoids(), series, about=title and About(title, None), previous=previous)
        records, self.pool, self.plan, self.log = records_of(plan, seed), pool, plan, folder / "audit.duckdb"
        self.seated = rules.check(records).outcome.solution(plan).tolist()
        self.outside = [at for at in range(2, 10) if at not in (*self.seated, *pool.excluded)]
        folder.mkdir()
        write_log(self.log, records)

    def next_pool(self, **changes):
        """The last member declines."""
        excluded = sorted([*self.pool.excluded, self.seated[-1]])
        return evolve(self.pool, **{"kept": self.seated[:-1], "excluded": excluded} | changes)

    def previous(self, **changes):
        number = self.plan.previous.round + 1 if self.plan.previous else 1
        return evolve(Previous(number, self.plan.commitment, tuple(f"p{at}" for at in self.seated)), **changes)


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    root = tmp_path_factory.mktemp("rounds")
    first = Drawn(root / "1", POOL)
    second = Drawn(root / "2", first.next_pool(), first.previous())
    return first, second, Drawn(root / "3", second.next_pool(), second.previous())


def together(*rounds, **options):
    return verify_together([each.log for each in rounds], **options)


def failure(earlier, later):
    assert library.verify(later.log).ok
    first, second = together(earlier, later).logs
    assert first.ok and not second.ok
    return second.failure


def test_honest_rounds_chain_in_any_order_and_are_not_rivals(chain):
    audit = together(*chain[::-1])
    assert audit.ok and not audit.same_pool and not audit.warnings
    assert audit.rounds == [(str(chain[2].log), str(chain[1].log)), (str(chain[1].log), str(chain[0].log))]
    assert "Round 3 follows" in audit.logs[0].checked[-1]
    assert not any("kept" in line for line in audit.logs[0].not_checked)


def test_one_round_says_how_many_seats_were_kept(chain):
    verdict = library.verify(chain[1].log)
    assert verdict.kept == 2 and any("2 of the 3 seats were kept" in line for line in verdict.not_checked)


def test_a_missing_round_is_pointed_out(chain):
    audit = together(chain[0], chain[2])
    assert audit.ok and not audit.same_pool and "kept seats were not checked" in audit.warnings[0]


def test_a_published_commitment_covers_the_rounds_before_it_only(chain):
    assert together(*chain, commitments=[chain[2].plan.commitment]).ok
    assert [each.ok for each in together(*chain, commitments=[chain[1].plan.commitment]).logs] == [True, True, False]


def test_a_friend_among_the_kept_seats(chain, tmp_path):
    first = chain[0]
    seated = sorted([*first.seated[1:-1], first.outside[0]])
    claimed = tuple(f"p{at}" for at in sorted([*seated, first.seated[-1]]))
    forged = Drawn(tmp_path / "2", first.next_pool(kept=seated), first.previous(result=claimed))
    assert f"keeps a seat for p{first.outside[0]}, whom that round did not choose" in failure(first, forged)


def test_the_earlier_round_drawn_again_with_another_seed(chain, tmp_path):
    again = Drawn(tmp_path / "1", POOL, seed="2")
    assert again.seated != chain[0].seated and "does not follow" in failure(again, chain[1])


def test_the_earlier_round_swapped_for_another_commitment(chain, tmp_path):
    assert "follows a round 1 with the commitment" in failure(Drawn(tmp_path / "1", POOL, title="Other"), chain[1])


def test_someone_who_declined_is_let_back_in(chain, tmp_path):
    second = chain[1]
    forged = Drawn(tmp_path / "3", second.next_pool(excluded=second.seated[-1:]), second.previous())
    assert f"lets p{chain[0].seated[-1]} back in" in failure(second, forged)


def test_the_pool_is_edited_between_rounds(chain, tmp_path):
    first, (quota_column, *others) = chain[0], POOL.columns
    answers = quota_column.values.copy()
    answers[9] = (answers[9] + 1) % 3
    edited = (Column("c0", answers, quota_column.levels), *others)
    renamed = tuple(f"{id_}x" if at == first.outside[0] else id_ for at, id_ in enumerate(POOL.ids))
    for name, changes, message in [
        ("answers", {"columns": edited}, "the answers of p9 differ"),
        ("under new quotas", {"columns": edited, "quotas": ()}, "the answers of p9 differ"),
        ("columns", {"columns": POOL.columns[:2]}, "the columns differ"),
        ("homes", {"households": []}, "the households differ"),
        ("ids", {"ids": renamed}, "only one of the two has"),
    ]:
        assert message in failure(first, Drawn(tmp_path / name, first.next_pool(**changes), first.previous()))


def test_changed_rules_are_said_openly_and_cannot_be_hidden(chain, tmp_path):
    first = chain[0]
    pool = first.next_pool(quotas=(Quota("c1", "a", 0, 4),), size=4)
    assert "what it says was changed" in failure(first, Drawn(tmp_path / "hidden", pool, first.previous()))
    audit = together(first, Drawn(tmp_path / "open", pool, first.previous(changed=("quotas", "size"))))
    assert audit.ok and "changed the quotas and the size" in audit.warnings[0]
    assert "The quotas were changed for this round." in audit.logs[1].warnings


def test_a_wrong_round_number(chain, tmp_path):
    forged = Drawn(tmp_path / "2", chain[0].next_pool(), chain[0].previous(round=7))
    assert "calls that round 7" in failure(chain[0], forged)


def test_two_rounds_that_follow_the_same_round(chain, tmp_path):
    rival = Drawn(tmp_path / "2", chain[0].next_pool(), chain[0].previous(), seed="2")
    audit = together(*chain[:2], rival)
    assert audit.same_pool == [[str(chain[1].log), str(rival.log)]] and "follow the same round" in audit.warnings[0]


def test_a_round_that_names_no_earlier_one(chain, tmp_path):
    first = chain[0]
    unnamed = Drawn(tmp_path / "honest", first.next_pool())
    assert library.verify(unnamed.log).kept == 2
    audit = together(first, unnamed)
    assert audit.rounds and not audit.same_pool and "does not name that round" in audit.logs[1].checked[-1]
    audit = together(first, Drawn(tmp_path / "forged", first.next_pool(kept=first.outside[:2])))
    assert audit.same_pool and "whom that round did not choose" in audit.warnings[0]


def test_rounds_made_by_the_commands_chain_with_their_files(fwi, write):
    people = write("people.csv", "id,kind\n" + "".join(f"v{n},{'abc'[n % 3]}\n" for n in range(12)))
    fwi("+experiment=sortition", f"instance.people={people}", "instance.size=3", "out=all/1")
    fwi("replace", "all/1", f"instance.declined=[{result_of('all/1')['solution'][0]}]", "out=all/2")
    out = fwi("verify", "all").out
    assert f"2 kept, as drawn in {Path('all/1/audit.duckdb')}" in out and "WARNING" not in out
    for old, new in [
        ("2 of the 3", "0 of the 3"),
        ("is round 2", "is round 3"),
        ("commitment was", "commitment was 0"),
    ]:
        shutil.copytree("all/2", "copy", dirs_exist_ok=True)
        text = Path("copy/commitment.txt")
        text.write_text(text.read_text().replace(old, new))
        assert "commitment.txt: line" in fwi("verify", "copy", status=1).out


def test_two_draws_on_one_pool_survive_renamed_ids_and_shuffled_rows(fwi, write):
    rng = random.Random(1)
    pool, other = ([f"{rng.choice('xyz')},{rng.choice('ab')},{rng.randrange(90)}" for _ in range(20)] for _ in range(2))
    for name, rows in {"first": pool, "disguised": rng.sample(pool, 20), "other": other}.items():
        people = write(
            "people.csv", "id,one,two,age\n" + "".join(f"{name[0]}{n},{row}\n" for n, row in enumerate(rows))
        )
        fwi("+experiment=sortition", f"instance.people={people}", "instance.size=2", f"out=runs/{name}")
    (group,) = verify_together([Path("runs")]).same_pool
    assert sorted(Path(log).parent.name for log in group) == ["disguised", "first"]
