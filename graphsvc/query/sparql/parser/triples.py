"""Reads triple patterns, with their abbreviations and property paths."""

from collections.abc import Mapping
from itertools import count

from pyoxigraph import NamedNode

from graphsvc.query.sparql.algebra import (
    HIDDEN,
    RDF,
    RDF_TYPE,
    Compound,
    Path,
    Slot,
    Triple,
    Walk,
    steps,
)
from graphsvc.query.sparql.parser.terms import CONSTANTS, IRIS, Terms

SUBJECTS = *CONSTANTS, "variable", "blank", "[", "(", "<<", "<<("
_VERBS = *IRIS, "variable", "a", "^", "!", "("
_FIRST, _REST, _NIL, _REIFIES = (NamedNode(RDF + n) for n in ("first", "rest", "nil", "reifies"))


class Triples(Terms):
    def __init__(self, query: str, base_url: str, prefixes: Mapping[str, str]) -> None:
        super().__init__(query, base_url, prefixes)
        self.hidden_names = (f"{HIDDEN} {number}" for number in count())
        self.triple_terms: list[tuple[str, Triple]] = []  # those of the last block
        self._found: list[Triple | Walk] = []
        self._group = 0
        self.has_paths = False
        self.groups_of_blanks: dict[str, int] = {}

    def block(self, group: int) -> list[Triple | Walk]:
        """Read triples as far as they go. `group` is a number that only their group has."""
        tokens, self._found, self.triple_terms, self._group = self.tokens, [], [], group
        while tokens.kind in SUBJECTS:
            before, is_triple_term = len(self._found), tokens.kind == "<<("
            subject = self._node()
            if tokens.kind in _VERBS or len(self._found) == before or is_triple_term:
                self._properties(subject)
            if not tokens.accept("."):
                if tokens.kind in SUBJECTS:
                    tokens.unexpected("a dot or a semicolon may be missing before it")
                break
        return self._found

    def _properties(self, subject: Slot) -> None:
        tokens = self.tokens
        while True:
            verb = self.variable() if tokens.kind == "variable" else self._path()
            self._object(subject, verb)
            while tokens.accept(","):
                self._object(subject, verb)
            if tokens.kind != ";":
                return
            while tokens.accept(";"):
                pass
            if tokens.kind not in _VERBS:
                return

    def _object(self, subject: Slot, verb: Path | str) -> None:
        object = self._node()
        if isinstance(verb, Compound):
            self.has_paths = True
            self._found += steps(subject, verb, object, self.hidden_names)
            return
        self._found.append(triple := Triple(subject, verb, object))
        while self.tokens.kind in ("~", "{|"):
            reifier = self._reifier(triple)
            if self.tokens.accept("{|"):
                self._properties(reifier)
                self.tokens.expect("|}")

    def _node(self) -> Slot:
        tokens = self.tokens
        match tokens.kind:
            case "variable":
                return self.variable()
            case "blank":
                if self.groups_of_blanks.setdefault(tokens.text, self._group) != self._group:
                    tokens.fail("a blank node cannot stand in two groups; use a variable")
                return tokens.take()
            case "[":
                tokens.take()
                blank = next(self.hidden_names)
                if not tokens.accept("]"):
                    self._properties(blank)
                    tokens.expect("]")
                return blank
            case "(":
                return self._collection()
            case "<<" | "<<(":
                return self._quoted()
        return self.constant()

    def _collection(self) -> Slot:
        self.tokens.take()
        members = []
        while not self.tokens.accept(")"):
            members.append(self._node())
        rest: Slot = _NIL
        for member in reversed(members):
            cell = next(self.hidden_names)
            self._found += Triple(cell, _FIRST, member), Triple(cell, _REST, rest)
            rest = cell
        return rest

    def _quoted(self) -> Slot:
        """A triple term of SPARQL 1.2, or the node that reifies one."""
        tokens = self.tokens
        is_term = tokens.take() == "<<("
        triple = Triple(self._node(), self.predicate(), self._node())
        node = self._triple_term(triple) if is_term else self._reifier(triple)
        tokens.expect(")>>" if is_term else ">>")
        return node

    def _reifier(self, triple: Triple) -> Slot:
        is_named = self.tokens.accept("~") and self.tokens.kind in (*IRIS, "variable", "blank", "[")
        reifier = self._node() if is_named else next(self.hidden_names)
        self._found.append(Triple(reifier, _REIFIES, self._triple_term(triple)))
        return reifier

    def _triple_term(self, triple: Triple) -> str:
        self.has_new_terms = True
        self.triple_terms.append((name := next(self.hidden_names), triple))
        return name

    def predicate(self) -> NamedNode | str:
        return self.variable() if self.tokens.kind == "variable" else self._link()

    def _link(self) -> NamedNode:
        return RDF_TYPE if self.tokens.accept("a") else self.iri()

    def _path(self) -> Path:
        choices = [self._sequence()]
        while self.tokens.accept("|"):
            choices.append(self._sequence())
        return Compound("|", tuple(choices)) if choices[1:] else choices[0]

    def _sequence(self) -> Path:
        path = self._step()
        while self.tokens.accept("/"):
            path = Compound("/", (path, self._step()))
        return path

    def _step(self) -> Path:
        tokens = self.tokens
        is_inverse = tokens.accept("^")
        if tokens.accept("("):
            path = self._path()
            tokens.expect(")")
        else:
            path = self._negated_set() if tokens.accept("!") else self._link()
        if tokens.kind in ("*", "+", "?"):
            path = Compound(tokens.take(), (path,))
        return Compound("^", (path,)) if is_inverse else path

    def _negated_set(self) -> Path:
        """A negated set, in which the inverse predicates are a second set that runs backwards."""
        tokens = self.tokens
        forward: list[Path] = []
        backward: list[Path] = []
        is_list = tokens.accept("(")
        has_more = not (is_list and tokens.kind == ")")
        while has_more:
            (backward if tokens.accept("^") else forward).append(self._link())
            has_more = is_list and tokens.accept("|")
        if is_list:
            tokens.expect(")")
        along, against = Compound("!", (*forward,)), Compound("^", (Compound("!", (*backward,)),))
        if forward and backward:
            return Compound("|", (along, against))
        return against if backward else along
