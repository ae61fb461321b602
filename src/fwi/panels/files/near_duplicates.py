"""People and addresses that are nearly the same: nearest neighbours by character n-grams, then a closer look."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import SequenceMatcher

import networkx
import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.neighbors import NearestNeighbors
from sklearn.random_projection import GaussianRandomProjection

from fwi.panels.files.ages import holds_births
from fwi.panels.files.households import address_keys, column_keys
from fwi.panels.files.repeats import could_be_one_name, names_of, phone_key
from fwi.tables.cells import fold
from fwi.tables.privacy import Contact
from fwi.tables.table import Table

_NEIGHBOURS = 6
# A dense projection is searched many times faster than the n-grams themselves, and keeps near texts near.
_DIMENSIONS = 96
# Longer lists are sorted and searched a stretch at a time, since the work grows with the square.
_STRETCH = 20_000
# Up to this many texts, every pair gets the closer look.
_FEW = 40

Pair = tuple[int, int]


def _neighbours(texts: Sequence[str]) -> set[Pair]:
    """Pairs of positions whose texts are among each other's nearest."""
    order = sorted((at for at, text in enumerate(texts) if text.strip()), key=texts.__getitem__)
    pairs: set[Pair] = set()
    for start in range(0, len(order), _STRETCH):
        stretch = np.array(order[start : start + _STRETCH])
        grams = TfidfVectorizer(analyzer="char_wb", ngram_range=(2, 3), dtype=np.float32)
        points = grams.fit_transform(texts[at] for at in stretch)
        if len(stretch) > 2000 and points.shape[1] > _DIMENSIONS:
            points = GaussianRandomProjection(_DIMENSIONS, random_state=0).fit_transform(points)
            points /= np.linalg.norm(points, axis=1, keepdims=True)
        search = NearestNeighbors(n_neighbors=min(_NEIGHBOURS, len(stretch)), algorithm="brute").fit(points)
        distances, nearest = search.kneighbors(points)
        ones, ranks = np.nonzero(distances < 1.1)
        found = zip(stretch[ones].tolist(), stretch[nearest[ones, ranks]].tolist(), strict=True)
        pairs.update((min(pair), max(pair)) for pair in found if pair[0] != pair[1])
    return pairs


def _pairs_sharing(keys: Iterable[str], close: Callable[[list[int]], set[Pair]] | None = None) -> set[Pair]:
    """Pairs of positions with one key. Where many share it, `close` chooses among them, or none is taken."""
    groups: dict[str, list[int]] = {}
    for at, key in enumerate(keys):
        groups.setdefault(key, []).append(at)
    groups.pop("", None)
    few = (group for group in groups.values() if 1 < len(group) <= _FEW)
    pairs = {(one, other) for group in few for one in group for other in group if one < other}
    many = [at for group in groups.values() if len(group) > _FEW for at in group]
    return pairs | close(many) if close and many else pairs


def _groups(pairs: Iterable[Pair]) -> list[list[int]]:
    return sorted(sorted(group) for group in networkx.connected_components(networkx.Graph(list(pairs))))


def _alike(one: str, other: str, least: float) -> bool:
    """A different digit makes a different house or mailbox, however alike the rest."""
    if not one or not other or re.sub(r"\D", "", one) != re.sub(r"\D", "", other):
        return False
    matcher = SequenceMatcher(None, one, other)
    return one == other or (matcher.quick_ratio() >= least and matcher.ratio() >= least)


class Addresses:
    """Each row's street and postcode, as they are compared."""

    def __init__(self, table: Table, columns: Sequence[int], kinds: Mapping[int, Contact]) -> None:
        codes = [at for at in columns if kinds.get(at) in ("postcode", "place")]
        self.written = [" ".join(row[at] for at in columns if at not in codes) for row in table.rows]
        self.streets = address_keys(self.written)
        parts = [column_keys(table, at, kinds) for at in codes]
        self.codes = ["".join(each) for each in zip(*parts, strict=True)] if parts else [""] * len(table)

    def near(self, one: int, other: int) -> bool:
        """The same numbers, in nearly the same street, with postcodes that do not disagree."""
        (short, long), (code, full) = (sorted((each[one], each[other]), key=len) for each in (self.streets, self.codes))
        if not short or not (full.startswith(code) or (short == long and _one_slip(code, full))):
            return False
        doors = [sorted(re.findall(r"\d+[a-z]?\b|\b[a-h]\b", fold(self.written[at]))) for at in (one, other)]
        reordered = len({tuple(sorted(re.findall(r"\w+", fold(self.written[at])))) for at in (one, other)}) == 1
        contained = (long.startswith(short) or long.endswith(short)) and len(short) > 5
        return short == long or (doors[0] == doors[1] and (contained or reordered or _alike(short, long, 0.88)))

    def groups(self) -> list[list[int]]:
        """Rows whose addresses are spelt differently and may be one."""
        rows_of: dict[tuple[str, str], list[int]] = {}
        for row, key in enumerate(zip(self.streets, self.codes, strict=True)):
            if key[0]:
                rows_of.setdefault(key, []).append(row)
        keys, rows = list(rows_of), list(rows_of.values())
        doors = ["/".join(sorted(re.findall(r"\d+", street))) or "none" for street, _ in keys]

        def close(among: list[int]) -> set[Pair]:
            texts = [f"{doors[at]} {keys[at][0]} {keys[at][1]}" for at in among]
            return {(among[one], among[other]) for one, other in _neighbours(texts)}

        pairs = _pairs_sharing((f"{door} {code}" for door, (_, code) in zip(doors, keys, strict=True)), close)
        pairs |= _pairs_sharing(street for street, _ in keys)
        found = _groups(pair for pair in pairs if self.near(rows[pair[0]][0], rows[pair[1]][0]))
        joined = {at for group in found for at in group}
        respelt = [same for at, same in enumerate(rows) if len(same) > 1 and at not in joined and self._differ(same)]
        return sorted([*respelt, *(sorted(row for at in group for row in rows[at]) for group in found)])

    def _differ(self, rows: Sequence[int]) -> bool:
        return len({fold(self.written[row]) for row in rows}) > 1


def _one_slip(one: str, other: str) -> bool:
    return len(one) == len(other) > 5 and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def _mailbox(cell: str) -> str:
    """Many providers ignore dots, and whatever follows a plus."""
    name, at, host = cell.strip().casefold().partition("@")
    return f"{name.partition('+')[0].replace('.', '')}@{host}" if at else ""


def similar_people(
    table: Table, kinds: Mapping[int, Contact], addresses: Addresses, answers: Sequence[tuple[int, ...]]
) -> list[list[int]]:
    """Rows that may be one person: a like name, and one more thing in common."""

    def first(kind: Contact, key: Callable[[str], str]) -> list[str]:
        column = next((at for at in kinds if kinds[at] == kind), None)
        return [""] * len(table) if column is None else table.texts(column, key)

    names, emails, phones = names_of(table, kinds), first("email", _mailbox), first("phone", phone_key)
    born = next(
        (table.texts(at, fold) for at in range(len(table.header)) if holds_births(table, at)), [""] * len(table)
    )
    # In a small pool, or one with no other details, a like name with the same answers is sign enough.
    answers_tell = len(table) <= 2000 or not any((*emails, *phones, *addresses.streets))

    def one_person(one: int, other: int) -> bool:
        same = [bool(each[one]) and each[one] == each[other] for each in (emails, phones, born)]
        if not names[one] or not names[other]:
            return same[0] or _alike(emails[one], emails[other], 0.95)
        if same[0] and (same[2] or answers[one] == answers[other]):
            return True
        if not could_be_one_name(names[one], names[other]):
            return False
        if any(same) or addresses.near(one, other) or _near_mailbox(emails[one], emails[other]):
            return True
        return answers_tell and answers[one] == answers[other] and _alike(names[one], names[other], 0.88)

    pairs = _neighbours([f"{name} {email.partition('@')[0]}" for name, email in zip(names, emails, strict=True)])
    homes = (street and street + code for street, code in zip(addresses.streets, addresses.codes, strict=True))
    for keys in (names, (email.partition("@")[0] for email in emails), phones, homes):
        pairs |= _pairs_sharing(keys)
    return _groups(pair for pair in pairs if one_person(*pair))


def _near_mailbox(one: str, other: str) -> bool:
    """A slip anywhere, or the same name at another provider."""
    return _alike(one, other, 0.93) or (bool(one) and one.partition("@")[0] == other.partition("@")[0])
