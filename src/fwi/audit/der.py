"""Just enough DER to reach the parts of a time-stamp that `rfc3161-client` does not show."""

from typing import NamedTuple


class Element(NamedTuple):
    """A tag of one byte, and its content."""

    tag: int
    content: bytes

    @property
    def encoded(self) -> bytes:
        """With the shortest form of its length."""
        size = len(self.content)
        digits = size.to_bytes((size.bit_length() + 7) // 8, "big")
        return bytes([self.tag, size] if size < 0x80 else [self.tag, 0x80 | len(digits), *digits]) + self.content

    @property
    def parts(self) -> list["Element"]:
        """The elements inside it."""
        return elements(self.content)


def elements(data: bytes) -> list[Element]:
    """The elements that `data` is made of. Raises ValueError or IndexError if it is cut short."""
    found, at = [], 0
    while at < len(data):
        tag, size, start = data[at], data[at + 1], at + 2
        if size & 0x80:
            start += size & 0x7F
            size = int.from_bytes(data[at + 2 : start], "big")
        if (at := start + size) > len(data):
            raise ValueError("an element is cut short")
        found.append(Element(tag, data[start:at]))
    return found
