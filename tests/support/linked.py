"""Maps and links papers in memory, for tests of who is who and of what is one work."""

import re
import sqlite3
from collections import defaultdict

from mapped import mapper

from graphsvc.derive.consortium.placement import Placement
from graphsvc.derive.linking.members import members_of_item
from graphsvc.read.parsing import parse
from graphsvc.runs.publishing.linker import Linker
from graphsvc.store.catalog import members, names
from graphsvc.system.parallel import Helpers


def linked(responses, kind, word=""):
    """The numbers of the papers that share each node of this kind, whose slot has this word."""
    db = sqlite3.connect(":memory:")
    db.executescript(members.SCHEMA + names.SCHEMA)
    index, numbers = members.MemberIndex(db), []
    linker = Linker(index, names.NameCounts(db), [], mapper().matching)
    for root in (parse(response)[0] for response in responses):
        for record in root.iter("{*}record"):
            numbers.append(re.sub(r".*:", "", record.findtext("{*}header/{*}identifier")))
            item, repository = mapper().map(record).item, root.findtext("{*}request")
            linker.add(members_of_item(numbers[-1], item, item, repository, Placement([], []), {}))
    linker.link([], Helpers())
    groups = defaultdict(list)
    for number, links in index.links(numbers).items():
        for (found, slot), assignment in links.items():
            if found == kind and word in slot:
                groups[assignment.node].append(int(number))
    return sorted(map(sorted, groups.values()))
