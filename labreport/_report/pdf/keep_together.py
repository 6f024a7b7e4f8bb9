"""Keeps headings and captions with what follows them, for an engine that ignores `break-after: avoid`.

The tags and classes here are those that style.css gives `break-after: avoid` and `break-inside: avoid`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_BLOCK_TAG = re.compile(r"<(/?)(div|section|p|h[1-6]|table|figure|ul|ol)\b([^>]*)>")
_CLASS = re.compile(r"""class=["']([^"']*)""")
_LEADS = {"h2", "h3", "h4", "h5", "h6", "caption", "lead"}
_UNBREAKABLE = {"figure", "few", "line", "together", "answer"}
_SHORT = 900  # characters of HTML: a block of a few lines, which need not be broken either
_TOGETHER = '<div style="break-inside:avoid">'
# Claims room for the first lines of a long block without taking it up.
_WITH_ROOM_BELOW = '<div style="break-inside:avoid;padding-bottom:24mm;margin-bottom:-24mm">'


@dataclass
class _Block:
    tag: str
    names: set[str]  # its tag and its classes
    start: int
    end: int | None = None  # None where a template leaves it unclosed
    children: list["_Block"] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        if self.tag == "p" and "typed" not in self.names:
            return True
        if self.names & _UNBREAKABLE or (self.end or self.start) - self.start < _SHORT:
            return True
        return len(self.children) == 1 and bool(self.children[0].names & _UNBREAKABLE)


def with_headings_kept(html: str) -> str:
    pieces, done = [], 0
    # At one place, a wrapper is closed before the next is opened.
    for place, tag in sorted(_wrappers(_blocks(html))):
        pieces += [html[done:place], tag]
        done = place
    return "".join(pieces) + html[done:]


def _blocks(html: str) -> _Block:
    stack = [_Block("", set(), 0)]
    for match in _BLOCK_TAG.finditer(html):
        is_closing, tag, attributes = match.groups()
        if not is_closing:
            classes = _CLASS.search(attributes)
            block = _Block(tag, {tag, *(classes[1].split() if classes else ())}, match.start())
            stack[-1].children.append(block)
            stack.append(block)
        elif any(block.tag == tag for block in stack):
            while stack[-1].tag != tag:
                stack.pop()
            stack.pop().end = match.end()
    return stack[0]


def _wrappers(parent: _Block) -> Iterator[tuple[int, str]]:
    """Where each opening and closing tag goes."""
    first: int | None = None
    last = 0
    for block in parent.children:
        if block.end is None:
            first = None
        elif block.names & _LEADS:
            first, last = first or block.start, block.end
        elif first is not None:
            yield first, _TOGETHER if block.is_whole else _WITH_ROOM_BELOW
            yield block.end if block.is_whole else last, "</div>"
            first = None
        yield from _wrappers(block)
