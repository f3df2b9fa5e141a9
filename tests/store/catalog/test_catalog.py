"""The catalog answers faster than the store, and must give the very same answers."""

import random
from itertools import product

from pyoxigraph import RdfFormat, parse
from random_records import ADMIN_FILES, event
from records import record, response

from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshots import Snapshots


def test_pages_and_maps_read_from_the_catalog_what_the_store_has(bench):
    rng = random.Random(0)
    tricky = response(record(9, "Ends like &lt;item/x&gt; ; \\ \u2028 &lt;item/y&gt;"))
    for start in (0, 15):
        bench.load(ADMIN_FILES[0], tricky, *(event(rng, start + day) for day in range(15)))
    snapshot = Snapshots(bench.data).current()
    view = View(snapshot)
    names = {view.prefixed(quad.predicate) for quad in snapshot.store}
    for node, name in product({quad.subject for quad in snapshot.store}, names):
        assert view.all(node, name) == sorted((q.object for q in view.quads(node, name)), key=str)
    for item in bench.values("?x a ore:Aggregation"):
        quads = parse(bench.get(f"{item}.ttl").data, RdfFormat.TURTLE)
        extra = {quad for quad in quads if quad not in snapshot.store}
        assert len(extra) == 12  # about the map itself, its creator and its five formats
