"""The facts that a page shows: those that it marks, and those that release 1's pages have in set places."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fwi.audit import seeds
from fwi.audit.history import History
from fwi.core.errors import VerificationError
from fwi.core.numbers import percent, plain
from fwi.domains.claims import Target
from fwi.runs.checks import sentences
from fwi.runs.checks.markup import Node, as_shown
from fwi.runs.checks.values import claims_of, contradict, rounds_to, solution_of, squeezed

# A text is exact, a whole number may be grouped, and a share may be rounded. None is a fact that the log lacks.
Fact = str | int | float | None

_ALWAYS_SHOWN = ("commitment", "seed", "round")


def check_facts(nodes: Sequence[Node], history: History) -> int:
    """Raise VerificationError at the first false one. Returns how many there are."""
    facts, targets = _facts(history), claims_of(history).targets
    shown: dict[str, list[Node]] = {}
    for node in nodes:
        for name in _names(node):
            shown.setdefault(name, []).append(node)
    count = 0
    for name, marked in shown.items():
        for node in marked:
            known = {**facts, **_row_facts(node, history, targets)}
            if name in known:
                _compare(node, name, known[name])
                count += 1
    for name in _ALWAYS_SHOWN:
        if facts[name] is not None and name not in shown:
            raise VerificationError(f"it does not show the {name}")
    new = [node.text for node in shown.get("new", [])]
    if new and new != [as_shown(id_) for id_ in _newcomers(history)]:
        contradict(f"line {shown['new'][0].line}, the newcomers", new, _newcomers(history))
    banner = "rehearsal" in shown or any(node.tag == "p" and node.text.startswith("REHEARSAL") for node in nodes)
    if "rehearsal" in shown and not history.plan.source.rehearsal:
        raise VerificationError(f"line {shown['rehearsal'][0].line}: it calls a real draw a rehearsal")
    if history.plan.source.rehearsal and not banner:
        raise VerificationError("it does not say that this is a REHEARSAL")
    return count + len(new) + _check_unmarked(nodes, history, facts, targets)


def _names(node: Node) -> set[str]:
    id_ = (node.attributes.get("id") or "").replace("randomness", "seed")
    return {node.attributes.get("data-fact") or "", id_[6:] if id_.startswith("shown-") else ""} - {""}


def _facts(history: History) -> dict[str, Fact]:
    plan, source, instance, forecast = history.plan, history.plan.source, history.plan.instance, history.forecast
    facts: dict[str, Fact] = {
        "commitment": plan.commitment,
        "seed": history.seeded.seed if history.seeded else None,
        "round": source.round,
        "due": source.round and seeds.due_text(source.round),
        "title": plan.about.title if plan.about else None,
        "organiser": plan.about.organiser if plan.about else None,
        "ceremony": source.description,
        "alpha": plain(plan.settings[0].alpha) if plan.draws == 1 else None,
        "coin": history.outcome.coin.side if history.outcome else None,
        "previous": plan.previous.commitment if plan.previous else None,
        "entries": len(instance.ids),
        "width": instance.width,
        "draws": plan.draws,
        "kept-count": len(instance.kept_ids),
        "new-count": instance.width - len(instance.kept_ids),
    }
    for prefix, texts in (("", forecast and forecast.shares), ("prior-", forecast and forecast.prior_shares)):
        shares = np.array(texts, float)[instance.candidates] if texts else np.empty(0)
        facts[f"lowest-{prefix}share"] = float(shares.min()) if shares.size else None
        facts[f"highest-{prefix}share"] = float(shares.max()) if shares.size else None
    return facts


def _row_facts(node: Node, history: History, targets: Sequence[Target]) -> Mapping[str, Fact]:
    """Those of the person or the quota whose row the element is in."""
    ids, forecast = history.plan.instance.ids, history.forecast
    if (person := _row(node, "data-of", len(ids) if forecast else 0)) is not None and forecast:
        shares = {"share": forecast.shares[person], "prior-share": forecast.prior_shares[person]}
        return {"id": ids[person], **{name: float(text) for name, text in shares.items()}}
    if (quota := _row(node, "data-quota", len(targets))) is not None:
        target = targets[quota]
        bounds = {"quota-min": target.min, "quota-max": target.max, "quota-seats": target.seats}
        return {"quota-value": target.value, "quota-pool": target.pool_share, **bounds}
    return {}


def _row(node: Node, attribute: str, count: int) -> int | None:
    text = node.inherited(attribute)
    if text is not None and not (re.fullmatch("[0-9]{1,9}", text) and int(text) < count):
        raise VerificationError(f"line {node.line}: the log has no row {text[:20]!r} for {attribute}")
    return None if text is None else int(text)


def _compare(node: Node, name: str, want: Fact) -> None:
    if isinstance(want, int):
        right = re.sub(r"[\s,.'’]", "", node.text) == str(want)
    elif isinstance(want, float):
        right = rounds_to(node.text, want)
    else:
        right = want is not None and node.text == as_shown(want)
    if not right:
        contradict(f"line {node.line}, the {name.replace('-', ' ')}", node.text, want)


def _newcomers(history: History) -> list[str]:
    instance, solution = history.plan.instance, solution_of(history)
    kept = set(instance.kept_ids)
    return [] if solution is None else [str(id_) for id_ in instance.label(solution) if str(id_) not in kept]


def _check_unmarked(nodes: Sequence[Node], history: History, facts: dict[str, Fact], targets: Sequence[Target]) -> int:
    """The known English sentences, and the tables of quotas and of the lowest and highest chance."""
    count, known = 0, sentences.patterns(history)
    for node in nodes:
        # A paragraph with markup in it may start with the organiser's own words.
        if node.tag in ("p", "summary") and not _names(node) and all(isinstance(each, str) for each in node.content):
            count += len(sentences.check_paragraph(squeezed(node.text), known, f"line {node.line}", anywhere=False))
        elif node.tag == "table":
            for cell, name, right, want in _table_facts(node, facts, targets):
                if not right:
                    contradict(f"line {cell.line}, {name}", cell.text, want)
                count += 1
    return count


def _table_facts(
    table: Node, facts: dict[str, Fact], targets: Sequence[Target]
) -> Iterator[tuple[Node, str, bool, object]]:
    """Each known cell, its name, whether it is right, and what the log has."""
    head, *rows = [row.within("th", "td") for row in table.within("tr")] or [[]]
    titles = [cell.text for cell in head]
    if titles[:4] == ["quota", "value", "pool share", "range"]:
        by_name = {(as_shown(target.column), as_shown(target.value)): target for target in targets}
        for row in (row for row in rows if len(row) > 3):
            if target := by_name.get((row[0].text, row[1].text)):
                honest = [percent(target.pool_share), f"{target.min}–{target.max}", str(target.seats)]
                for cell, title, want in zip(row[2:], titles[2:], honest, strict=False):
                    yield cell, f"the {title} of {target.column} = {target.value}", cell.text == want, want
    elif len(titles) == 3 and titles[1].startswith("lowest ") and titles[2].startswith("highest "):
        for row in (row for row in rows if row and row[0].text in ("the fair lottery", "this lottery")):
            for cell, end in zip(row[1:], ("lowest", "highest"), strict=False):
                share = facts[f"{end}-share" if row[0].text == "this lottery" else f"{end}-prior-share"]
                text = cell.text.partition(" ±")[0]
                if isinstance(share, float):
                    right = text == percent(share) or rounds_to(text.replace(",", ""), share)
                    yield cell, f"the {end} under {row[0].text}", right, share
