"""Reads the two files that matching goes by: the weights of evidence, and the common names."""

from collections.abc import Mapping
from typing import NamedTuple

from graphsvc.derive.mapping.overrides import RuleFile, check_keys
from graphsvc.settings import read_toml
from graphsvc.system import bundled
from graphsvc.system.errors import SettingsError

FILE_NAMES = "matching", "common-names"
_HEAVIEST = 100

Weights = Mapping[str, float]  # by the name of the evidence


class CommonNames(NamedTuple):
    common: list[str]  # family names
    commonest: list[str]


class MatchingRules(NamedTuple):
    people: Weights
    works: Weights
    organisations: Weights
    common_names: CommonNames


def read(files: Mapping[str, RuleFile]) -> MatchingRules:
    weights, names = (files[name] for name in FILE_NAMES)
    shipped = read_toml(bundled.MAPPINGS / "matching.toml")
    check_keys(weights.table, dict.fromkeys(shipped, dict), str(weights.blame))
    for kind, table in weights.table.items():
        place = f"{weights.blame}: [{kind}]"
        check_keys(table, dict.fromkeys(shipped[kind], (int, float)), place)
        for name, weight in table.items():
            if isinstance(weight, bool) or not abs(weight) <= _HEAVIEST:
                raise SettingsError(f"{place}: {name} must be from -{_HEAVIEST} to {_HEAVIEST}")
    common = check_keys(names.table, {"also": list, "commonest": dict}, str(names.blame))
    commonest = check_keys(common["commonest"], {"also": list}, f"{names.blame}: [commonest]")
    listed = CommonNames(*(" ".join(table["also"]).split() for table in (common, commonest)))
    people, works, organisations = (weights.table[kind] for kind in shipped)
    return MatchingRules(people, works, organisations, listed)
