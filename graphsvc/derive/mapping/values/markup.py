"""Turns the HTML or JATS that repositories leave in titles and abstracts into plain text.

Only what is surely a tag is removed, so that "a<b" and "p<0.05 and n>30" stay as they are.
"""

import re
from html import unescape
from html.entities import html5

_BLOCKS = frozenset(
    """p br hr div li ul ol dl dt dd h1 h2 h3 h4 h5 h6 blockquote pre table tbody thead tr td th
    section article center sec title list list-item abstract para html body img""".split()  # noqa: SIM905
)
_INLINE = frozenset(
    """a b i u s em strong span sub sup font small big code tt cite abbr mark strike ins del italic
    bold sc scp inf it underline monospace subscript superscript emphasis ext-link xref uri formula
    inline-formula tex tex-math named-content math mi mo mn mrow msub msup msubsup mfrac msqrt
    mtext mover munder mstyle mspace semantics annotation""".split()  # noqa: SIM905
)
_TAG = re.compile(
    r"""<(?P<closing>/?)(?:(?P<prefix>[a-z]\w*+):)?(?P<name>[a-z][a-z0-9-]*+)"""
    r"""(?P<attributes>(?:\s++[\w:-]++\s*+=\s*+(?:"[^"<>]*+"|'[^'<>]*+'|[^\s"'<>]++))*+)"""
    r"""\s*+(?P<empty>/?)>""",
    re.I,
)
_UNSEEN = re.compile(r"<!--(?:(?!<!--).)*?-->|<style[^<>]*+>[^<>]*+</style>", re.I | re.S)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|(?P<name>\w{2,31}));")


def plain(text: str) -> str:
    if "<" not in text and "&" not in text:
        return text
    stripped = _without_tags(text)
    result = _ENTITY.sub(_character, stripped)
    if stripped == text and result != text:  # the markup may have been escaped once too often
        result = _ENTITY.sub(_character, _without_tags(result))
    return text if result == text else " ".join(result.split())


def _without_tags(text: str) -> str:
    closed = {tag["name"].lower() for tag in _TAG.finditer(text) if tag["closing"]}

    def replacement(tag: re.Match[str]) -> str:
        name = tag["name"].lower()
        is_known = name in _BLOCKS or name in _INLINE
        is_used_as_tag = name in closed or tag["empty"] or tag["attributes"]
        if ((is_known or tag["prefix"]) and is_used_as_tag) or _needs_no_end_tag(name, tag):
            return " " if name in _BLOCKS else ""
        return tag[0]

    stripped = _TAG.sub(replacement, text)
    return text if stripped == text else _UNSEEN.sub(" ", stripped)


def _needs_no_end_tag(name: str, tag: re.Match[str]) -> bool:
    """Whether it is a tag even if unclosed. In mid-sentence, "<p>" is more likely a mean value."""
    before = tag.string[max(tag.start() - 2, 0) : tag.start()].strip()
    return name in ("br", "hr") or (name in ("p", "li") and before[-1:] in ".:!?>")


def _character(entity: re.Match[str]) -> str:
    if entity["name"]:
        return html5.get(entity["name"] + ";", entity[0])
    character = unescape(entity[0])
    return character if character.isprintable() else " "
