"""The sample Admin file, without its usage repository, for harvests."""

import re

from conftest import ADMIN_FILE as WITH_USAGE

_USAGE = r'<nereus:usageRep.*?/nereus:\w+>|<rdf:Description rdf:nodeID="usage">.*Description>'
ADMIN_FILE = re.sub(_USAGE, "", WITH_USAGE, flags=re.S)
ADMIN_HOST = "<nereus:oaiBaseURL>http://IR.atlantis.example/oai/<"


def admin_file(ir, text=ADMIN_FILE):
    """The sample file, about a repository of our own."""
    ir.formats["didl-mods"] = "urn:didl"
    ir.fill(9, sets=["economics"])
    return text.replace(ADMIN_HOST, f"<nereus:oaiBaseURL>{ir.url}<")
