"""Reading a report page as data. Nothing in it is run."""

from html.parser import HTMLParser

from attrs import define, field

_EMPTY = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}
_DEEPEST = 200


@define(eq=False)
class Node:
    """An element, and the line where it starts."""

    tag: str
    attributes: dict[str, str | None]
    line: int
    parent: "Node | None"
    content: list["Node | str"] = field(factory=list)

    @property
    def text(self) -> str:
        """All the text inside it."""
        return "".join(each if isinstance(each, str) else each.text for each in self.content)

    def within(self, *tags: str) -> list["Node"]:
        """The outermost elements of these kinds inside it."""
        children = (each for each in self.content if isinstance(each, Node))
        return [found for each in children for found in ([each] if each.tag in tags else each.within(*tags))]

    def inherited(self, attribute: str) -> str | None:
        """The attribute of the nearest element, from this one outward, that has it."""
        if attribute in self.attributes or not self.parent:
            return self.attributes.get(attribute)
        return self.parent.inherited(attribute)


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.nodes: list[Node] = []
        self._open = [Node("", {}, 0, None)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        # Of two attributes with one name, a browser takes the first.
        node = Node(tag, dict(reversed(attrs)), self.getpos()[0], self._open[-1])
        self.nodes.append(node)
        self._open[-1].content.append(node)
        if tag not in _EMPTY:
            self._open.append(node)
        if len(self._open) > _DEEPEST:
            raise ValueError("its elements are nested too deeply")

    def handle_endtag(self, tag: str) -> None:
        if any(node.tag == tag for node in reversed(self._open)):
            while self._open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        self._open[-1].content.append(data)


def read_page(text: str) -> list[Node]:
    """Every element, in order. Raises ValueError if the text is too far from HTML."""
    reader = _Reader()
    try:
        reader.feed(as_shown(text))
        reader.close()
    except AssertionError:  # How html.parser refuses some declarations.
        raise ValueError("it has a declaration that is not HTML") from None
    return reader.nodes


def as_shown(text: str) -> str:
    """With the line ends and the null characters that HTML gives it."""
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "\ufffd")
