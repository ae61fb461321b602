"""Showing the progress of long work that comes in pieces."""

from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

from fwi.core.progress import stage

_Piece = TypeVar("_Piece", bound=Sized)


def counted(title: str, total: int, pieces: Iterable[_Piece]) -> Iterator[_Piece]:
    """The pieces, whose lengths add up to `total`, each reported to the listener as it passes."""
    with stage(title, total) as advance:
        for piece in pieces:
            advance(len(piece))
            yield piece
