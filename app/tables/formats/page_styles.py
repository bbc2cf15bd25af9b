"""What a web page hides, by attributes, inline styles and its own style sheets."""

import re
from collections.abc import Mapping, Sequence

_HIDING = re.compile(r"(?<![\w-])(display|visibility|mso-hide|opacity)\s*:\s*([\w.-]+)\s*(!)?")
_SIMPLE = re.compile(r"[\w\s.#>-]+")
_BUILT_IN = (
    "script, style, title, xml, template, rt, rp, datalist, svg, comment, .msocomanch, .msocomtxt"
    "{display: none !important}"
)
"""The style that hides what no browser shows, and the comments of spreadsheets."""


class Styles:
    """Rules count if they select by tags, classes and ids alone, and hold on every screen."""

    def __init__(self, page: str) -> None:
        self._rules: dict[str, list[tuple[tuple[int, ...], list[set[str]], str]]] = {}
        sheets = re.findall(r"(?is)<style\b([^<>]*)>(.*?)(?:</style|$)", page)
        text = _BUILT_IN + "".join(body for tag, body in sheets if "print" not in tag.lower())
        text = re.sub(r"(?s)/\*.*?(?:\*/|$)|<!--|-->", "", text.lower())
        blocks: list[str] = []
        for order, (before, brace) in enumerate(re.findall(r"([^{}]*)([{}]|$)", text)):
            if brace == "{":
                blocks.append(before.rpartition(";")[2].strip())
            elif blocks:
                selectors = blocks.pop()
                if _HIDING.search(before) and set(blocks) <= {"@media screen", "@media all"}:
                    for selector in filter(_SIMPLE.fullmatch, selectors.split(",")):
                        self._add(selector, order, before)

    def _add(self, selector: str, order: int, body: str) -> None:
        steps = [set(re.findall(r"[.#]?[\w-]+|>", s)) for s in re.findall(r">|[^\s>]+", selector)]
        if steps and steps[-1]:
            weight = selector.count("#"), selector.count("."), len(steps), order
            self._rules.setdefault(min(steps[-1]), []).append((weight, steps, body))

    def of(self, path: Sequence[set[str]], attributes: Mapping[str, str]) -> dict[str, str]:
        """Return the properties that can hide the last element of `path`, given as `marks`."""
        rules = [rule for mark in path[-1] for rule in self._rules.get(mark, ())]
        bodies = [body for _, steps, body in sorted(rules) if _selects(steps, path)]
        if not bodies and not attributes:
            return {}
        text = ";".join(["display:none" if "hidden" in attributes else "", *bodies])
        found = _HIDING.findall(f"{text};{attributes.get('style', '').lower()}")
        return {name: value for name, value, _ in sorted(found, key=lambda one: one[2])}


def marks(tag: str, attributes: Mapping[str, str]) -> set[str]:
    """Return the simple selectors that fit an element."""
    classes = attributes.get("class", "").lower().split()
    return {tag, f"#{attributes.get('id', '').lower()}", *(f".{name}" for name in classes)}


def _selects(steps: Sequence[set[str]], path: Sequence[set[str]]) -> bool:
    at, adjacent = len(path), True
    for step in reversed(steps):
        if step != {">"}:
            places = range(at - 1, -1, -1)[: 1 if adjacent else None]
            if (at := next((place for place in places if step <= path[place]), -1)) < 0:
                return False
        adjacent = step == {">"}
    return True
