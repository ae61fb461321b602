"""PrefLib's categorical (.cat) and ordinal (.soc, .soi, .toc, .toi) files."""

import re
from pathlib import Path

import numpy as np

from fwi.assignments.files.bids import CONFLICT, UNLISTED, Bids
from fwi.assignments.files.vocabulary import BidVocabulary
from fwi.core import limits
from fwi.core.arrays import ints
from fwi.core.errors import InputError, did_you_mean
from fwi.tables.cells import clean
from fwi.tables.decoding import read_bytes
from fwi.tables.problems import quoted
from fwi.tables.reading import Understood
from fwi.tables.table import Context

KINDS = ("cat", "soc", "soi", "toc", "toi")

_GROUP = r"\{(?:\d{1,9}(?:,\d{1,9})*+)?\}|\d{1,9}"
_PREFERENCE = re.compile(rf"(\d{{1,9}}):((?:{_GROUP})(?:,(?:{_GROUP}))*+)?", re.ASCII)


def is_preflib(location: str) -> bool:
    """By the file's ending."""
    return Path(location).suffix.lower().lstrip(".") in KINDS


def read_preflib(location: str, words: BidVocabulary, context: Context) -> Bids:
    """Voters are numbered from 1, and alternatives keep their numbers."""
    path = Path(location).expanduser()
    text = context.text(read_bytes(path), str(path))
    limits.enforce(text.count(","), limits.TABLE_CELLS, f"entries in {path}", "Split the draw.")
    lines = [(number, clean(line)) for number, line in enumerate(re.split("\r\n|\r|\n", text), 1) if line.strip()]
    headers = (line.lstrip("# ").partition(":") for _, line in lines if line.startswith("#"))
    meta = {key.strip().upper(): value.strip() for key, _, value in headers}
    kind = meta.get("DATA TYPE", "").lower() or path.suffix.lower().lstrip(".")
    if kind not in KINDS:
        raise InputError(f"{path}: its DATA TYPE is {quoted(kind)}. Use one of {', '.join(KINDS)}.")
    alternatives = _alternatives(meta, path)
    place_of = {number: at for at, number in enumerate(alternatives)}
    named = _categories(meta, path, words, context) if kind == "cat" else []
    categories = [words.score(name) if name in words else 0.0 for name in named]
    refusing = [at for at, name in enumerate(named) if words.refuses(name)]
    imbued = kind == "toc" and "unranked alternatives at the bottom" in meta.get("DESCRIPTION", "").lower()
    agent_at, item_at, scores, refused, voters, entries = [], [], [], [], 0, 0
    for number, line in lines:
        if line.startswith("#"):
            continue
        match = _PREFERENCE.fullmatch(re.sub(r" (?=[:,{}])|(?<=[:,{}]) ", "", line))
        groups = (
            [[int(each) for each in re.findall(r"\d+", group)] for group in re.findall(_GROUP, match[2] or "")]
            if match
            else []
        )
        problem = _problem(groups, kind, place_of, len(categories)) if match else "want a line like 1: 3,{1,2}"
        if problem or not match:
            context.problems.add(f"{path}, line {number}: {problem}. Correct it.")
            continue
        count = int(match[1])
        limits.enforce(voters + count, limits.AGENTS, f"voters in {path}", "Split the draw.")
        row, rank = np.full(len(alternatives), CONFLICT if kind == "cat" else UNLISTED), 1
        refusals = np.zeros(len(alternatives), bool)
        for at, group in enumerate(groups):
            unranked = imbued and at == len(groups) - 1 and len(group) > 1
            places = [place_of[each] for each in group]
            row[places] = categories[at] if kind == "cat" else UNLISTED if unranked else 1 / rank
            refusals[places] = at in refusing
            rank += len(group)
        listed = np.flatnonzero(~np.isnan(row))
        entries += count * len(listed)
        limits.enforce(entries, limits.TABLE_CELLS, f"bids and conflicts in {path}", "Split the draw.")
        agent_at.append(np.repeat(np.arange(voters, voters + count), len(listed)))
        item_at.append(np.tile(listed, count))
        scores.append(np.tile(row[listed], count))
        refused.append(np.tile(refusals[listed], count))
        voters += count
    context.problems.check()
    if not voters or meta.get("NUMBER VOTERS", str(voters)) != str(voters):
        raise InputError(
            f"{path}: it has {voters:,} voters, but NUMBER VOTERS says {meta.get('NUMBER VOTERS', 'nothing')}. "
            "Check that the file is whole."
        )
    context.notes.append(
        "A paper in none of a voter's categories is a conflict."
        if kind == "cat"
        else "A choice scores 1/rank, tied choices share their best rank, and an unranked one scores 0."
    )
    names = {str(number): meta.get(f"ALTERNATIVE NAME {number}", "") for number in alternatives}
    context.understood["scores"] = Understood("ratings" if kind == "cat" else "ranks")
    agents, items = [str(voter + 1) for voter in range(voters)], [str(number) for number in alternatives]
    entries_at = ints(np.concatenate(agent_at)), ints(np.concatenate(item_at))
    return Bids(agents, items, *entries_at, np.concatenate(scores), np.concatenate(refused), titles=names)


def _alternatives(meta: dict[str, str], path: Path) -> list[int]:
    named = sorted({int(found[1]) for key in meta if (found := re.fullmatch("ALTERNATIVE NAME ([0-9]{1,9})", key))})
    declared = meta.get("NUMBER ALTERNATIVES", str(len(named)))
    if not re.fullmatch("[1-9][0-9]{0,8}", declared):
        raise InputError(f"{path}: it needs a line like '# NUMBER ALTERNATIVES: 20'. Check that it is a PrefLib file.")
    limits.enforce(int(declared), limits.ITEMS, f"alternatives in {path}", "Split the draw.")
    return named if len(named) == int(declared) else list(range(1, int(declared) + 1))


def _categories(meta: dict[str, str], path: Path, words: BidVocabulary, context: Context) -> list[str]:
    names: list[str] = []
    while name := meta.get(f"CATEGORY NAME {len(names) + 1}"):
        names.append(name)
        if name not in words:
            context.problems.add(
                f"{path}: the category {quoted(name)} has no known score.{did_you_mean(name, words.scores)} "
                "Correct it, or give it a score with instance.words=[word:score]."
            )
    if not names:
        raise InputError(f"{path}: its categories have no names. Add lines like '# CATEGORY NAME 1: Yes'.")
    return names


def _problem(groups: list[list[int]], kind: str, known: dict[int, int], categories: int) -> str | None:
    listed = [each for group in groups for each in group]
    unknown = [each for each in listed if each not in known]
    if unknown:
        return f"there is no alternative {unknown[0]}"
    if len(set(listed)) < len(listed):
        return "an alternative is listed twice"
    if kind == "cat":
        return None if len(groups) == categories else f"it has {len(groups)} categories, not {categories}"
    if kind in ("soc", "soi") and any(len(group) > 1 for group in groups):
        return f"it has a tie, which a .{kind} file may not"
    if kind in ("soc", "toc") and len(listed) < len(known):
        return f"it ranks {len(listed)} of {len(known)} alternatives, but a .{kind} file ranks all"
    return None
