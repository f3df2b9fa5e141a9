"""References as CSL-JSON."""

import json
from collections.abc import Iterable

from graphsvc.export.citations.csl import Reference
from graphsvc.model.formats import Format

FORMAT = Format("csl.json", "CSL-JSON", ("application/vnd.citationstyles.csl+json",))


def write(references: Iterable[Reference]) -> str:
    return json.dumps(list(references), ensure_ascii=False, indent=1)
