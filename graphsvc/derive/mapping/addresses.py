"""What an address leads to, judged by its form alone. The patterns are in addresses.toml."""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.overrides import RuleFile, check_keys
from graphsvc.derive.mapping.values.url import link, media_type_of
from graphsvc.model.values import Link
from graphsvc.system.errors import SettingsError

FILE_NAME = "addresses"
FILE, PAGE, BY_PRODUCT, IMAGE, SUPPLEMENT = "file", "page", "by-product", "image", "supplement"
_KINDS = BY_PRODUCT, PAGE, SUPPLEMENT, FILE  # if several patterns match, the first of these wins


class Address(NamedTuple):
    url: Link  # for a file, its download URL
    kind: str
    is_of_a_platform: bool = False  # recognised by a platform's pattern, not by its extension
    is_supplement: bool = False


class Addresses:
    def __init__(self, file: RuleFile) -> None:
        self._patterns: list[tuple[re.Pattern[str], str, str]] = []
        for name, table in file.table.items():
            place = f"{file.blame}: [{name}]"
            entry = check_keys(table, {"pattern": str, "is": str, "download": str}, place)
            if entry.get("is") not in _KINDS or "pattern" not in entry:
                raise SettingsError(
                    f"{place} needs a pattern, and is = file, supplement, page or by-product"
                )
            try:
                pattern = re.compile(entry["pattern"], re.I)
                pattern.sub(entry.get("download", ""), "")
            except (re.error, IndexError) as error:
                raise SettingsError(f"{place}: not a valid pattern: {error}") from None
            self._patterns.append((pattern, entry["is"], entry.get("download", "")))
        self._patterns.sort(key=lambda found: _KINDS.index(found[1]))

    def is_by_product(self, url: Link) -> bool:
        return any(kind == BY_PRODUCT and p.search(url[:2000]) for p, kind, _ in self._patterns)

    def judge(self, url: Link) -> Address:
        for pattern, kind, download in self._patterns:
            if pattern.search(url[:2000]):
                moved = link(pattern.sub(download, url, count=1)) if download else None
                return Address(
                    moved or url, FILE if kind == SUPPLEMENT else kind, True, kind == SUPPLEMENT
                )
        media_type = media_type_of(url)
        return Address(
            url, IMAGE if media_type.startswith("image/") else FILE if media_type else PAGE
        )
