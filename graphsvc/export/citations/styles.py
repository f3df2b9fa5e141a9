"""Prunes a CSL style to the parts that apply to one reference type and set of variables.

citeproc-py searches the whole style again at every step, and APA's has thousands of lines.
"""

from copy import deepcopy
from functools import cache

from lxml import etree

from graphsvc.read.parsing import Element, local_name

_CSL = "{http://purl.org/net/xbiblio/csl}"
_DECIDABLE = {"type", "variable", "match"}


def cut_down(style: Element, kind: str, variables: frozenset[str]) -> bytes:
    """The style pruned for references of this type that have exactly these variables."""
    cutter = _Cutter(style, kind, variables)
    small = etree.Element(style.tag, style.attrib, nsmap=style.nsmap)
    small.extend(map(deepcopy, style.iterfind(f"{_CSL}locale")))
    bibliography = style.find(f"{_CSL}bibliography")
    assert bibliography is not None
    layout = [part for own in bibliography.iterfind(f"{_CSL}layout") for part in cutter.cut(own)]
    small.extend([*cutter.macros(), _with(bibliography, layout)])
    return etree.tostring(small)


class _Cutter:
    def __init__(self, style: Element, kind: str, variables: frozenset[str]) -> None:
        self._kind, self._variables = kind, variables
        self._whole = {macro.get("name", ""): macro for macro in style.iterfind(f"{_CSL}macro")}
        self._cut: dict[str, list[Element]] = {}

    def macros(self) -> list[Element]:
        return [_with(self._whole[name], parts) for name, parts in self._cut.items() if parts]

    def cut(self, element: Element) -> list[Element]:
        """The pruned elements that replace `element`; none if it would render nothing."""
        name, variable = local_name(element), element.get("variable", "")
        if macro := element.get("macro"):
            if macro not in self._cut:
                self._cut[macro] = self._children(self._whole[macro])
            return [deepcopy(element)] if self._cut[macro] else []
        if name in ("text", "number", "date") and variable:
            return [deepcopy(element)] * self._has(variable)
        if name == "names":
            is_there = any(map(self._has, variable.split()))
            own = [child for child in element if not is_there or local_name(child) != "substitute"]
            parts = [part for child in own for part in self.cut(child)]
            return (
                [_with(element, parts)]
                if is_there or "substitute" in map(local_name, parts)
                else []
            )
        if name == "choose" and all(set(branch.attrib) <= _DECIDABLE for branch in element):
            chosen = next((self._children(b) for b in element if self._holds(b)), [])
            # In a substitute, each child is an alternative by itself.
            is_one = chosen and next(element.iterancestors(f"{_CSL}substitute"), None) is not None
            return (
                [_with(element, [_with(etree.Element(f"{_CSL}else"), chosen)])]
                if is_one
                else chosen
            )
        if name == "group":
            cut = [(_has_variables(child), self.cut(child)) for child in element]
            of_variables = [parts for has_variables, parts in cut if has_variables]
            rest = [part for _, parts in cut for part in parts]
            return (
                [_with(element, rest)] if any(of_variables) or (rest and not of_variables) else []
            )
        rest = self._children(element)
        return [_with(element, rest)] if rest or name != "substitute" else []

    def _children(self, element: Element) -> list[Element]:
        return [part for child in element for part in self.cut(child)]

    def _has(self, variable: str) -> bool:
        return variable.removesuffix("-first") in self._variables

    def _holds(self, branch: Element) -> bool:
        found = [kind == self._kind for kind in branch.get("type", "").split()]
        found += [variable in self._variables for variable in branch.get("variable", "").split()]
        return {"any": any(found), "none": not any(found)}.get(branch.get("match", ""), all(found))


@cache
def _has_variables(element: Element) -> bool:
    """Whether the element renders variables. CSL omits a group if all such children are empty."""
    name = local_name(element)
    if name in ("group", "names", "number", "date") or (name == "text" and element.get("variable")):
        return True
    if macro := element.get("macro"):
        (element,) = element.getroottree().iterfind(f"{_CSL}macro[@name='{macro}']")
    return any(map(_has_variables, element))


def _with(element: Element, children: list[Element]) -> Element:
    copy = etree.Element(element.tag, element.attrib)
    copy.extend(children)
    return copy
