"""Small public pages of every kind, made without the command line."""

import hashlib
import re
from datetime import UTC, datetime
from fractions import Fraction
from functools import cache
from html import unescape
from unittest.mock import patch

from attrs import evolve

from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.audit.events import About, Previous, Seeded, SeedSource
from fwi.audit.plan import DrawSeries
from fwi.audit.recording import chained, commit_entries, draw_entries
from fwi.audit.seeds import CHAIN
from fwi.core.mixers import SimpleMix
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.panels.priors.uniform import Uniform
from fwi.planning import make_plan, new_history
from fwi.reports.page import report_html
from tests.support import ORGANISER, assignment_from, names, random_pool

# drand quicknet's round 123, which was due on 23 August 2023 at 15:15:33.
SIGNATURE = "b75c69d0b72a5d906e854e808ba7e2accb1542ac355ae486d591aa9d43765482e26cd02df835d3546d23c4b13e0dfc92"
BEACON = SeedSource(source="beacon", chain=CHAIN, round=123)
ROUND = Seeded(hashlib.sha256(bytes.fromhex(SIGNATURE)).hexdigest(), SIGNATURE)
HOSTILE = "</script></template><img src=x onerror=alert(1)><!--&amp;\"'{id}{{7*7}}\u202e" + "W" * 80

# Two young people share one seat, so each has 1/2. Eight old ones share two, so each has 1/4.
AGE = Column("age", [0, 0] + [1] * 8, ("young", "old"))
JURY = PanelInstance(names("T", 10), 3, (AGE,), (Quota("age", "young", 1, 1), Quota("age", "old", 1, 2)))


def log_of(instance, prior, mechanism, alpha="0", source=ORGANISER, seeded=Seeded("1"), rounds=1, **details):  # noqa: B008
    """A history and its rows, recorded on 20 August 2023 at 09:30."""
    plan = make_plan(instance, prior, mechanism, [DrawSeries(Fraction(alpha), SimpleMix(), rounds)], source, **details)
    history = new_history(plan, seeded)
    with patch("fwi.audit.chain.now", lambda: datetime(2023, 8, 20, 9, 30, tzinfo=UTC)):
        return history, list(chained([*commit_entries(history), *draw_entries(history)]))


def _hostile():
    column = Column(HOSTILE, [0, 1, 1, 2], (HOSTILE, "b\r\nc", ""))
    quotas = (Quota(HOSTILE, HOSTILE, 1, 1), Quota(HOSTILE, "b\r\nc", 0, 9), Quota(HOSTILE, "", 0, 0))
    pool = PanelInstance((HOSTILE, "a\r\nb\0", " spaced ", "__proto__"), 3, (column,), quotas)
    ceremony, about = SeedSource("ceremony", HOSTILE), About(HOSTILE, HOSTILE)
    return log_of(pool, Leximin(), Medoids(), "1/4", ceremony, Seeded("\n" + HOSTILE), about=about)


def _replacement():
    pool = evolve(JURY, kept=[0, 2], excluded=[3], households=[0, 0, 1, 0, 1, 2, 2, 0, 0, 0])
    return log_of(pool, Leximin(), Medoids(), previous=Previous(1, "ab" * 32, ("T0", "T2", "T3"), ("quotas",)))


def _assignment():
    bids = assignment_from([[3, 1, None], [2, 0, 1], [0, 4, 1]], [1] * 3, [1] * 3, [1] * 3, 3, setting="places")
    return log_of(bids, RoundRobin(), Greedy(), "1/4")


_LOTTERY = ExplicitInstance(("a", "b", "c"), (1, 2, 3), (1, 2, 1))
KINDS = {
    "jury": lambda: log_of(JURY, Leximin(), Medoids(), "0", BEACON, ROUND, about=About("Water jury", "Town council")),
    "undrawn": lambda: log_of(JURY, Leximin(), Medoids(), "1/4", BEACON, None),
    "rehearsal": lambda: log_of(random_pool(9, 3), Uniform(), Medoids(), "1/4", evolve(BEACON, rehearsal=True), ROUND),
    "replacement": _replacement,
    "invitations": lambda: log_of(PanelInstance(names("address ", 30_000), 1500, ()), Uniform(), Medoids()),
    "assignment": _assignment,
    "explicit": lambda: log_of(_LOTTERY, Given(), Best(), "1/2"),
    "many": lambda: log_of(_LOTTERY, Given(), Best(), "1/2", rounds=5),
    "hostile": _hostile,
}


@cache
def log(kind):
    return KINDS[kind]()


@cache
def html(kind, language=None):
    return report_html(*log(kind), language)


def chosen(kind):
    history, _ = log(kind)
    return history.plan.instance.label(history.outcome.solution(history.plan))


def with_fact(page, name, text, occurrence=0):
    """The page with one marked fact reading `text`."""
    found = list(re.finditer(rf'data-fact="{name}"[^>]*>([^<]*)', page))[occurrence]
    assert found[1] != text
    return page[: found.start(1)] + text + page[found.end(1) :]


def text_of(page):
    """What can be read without a script."""
    body = re.sub(r"<(script|template|style)\b.*?</\1>", "", page, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(td|th|dt|li)>", " ", body))).split())
