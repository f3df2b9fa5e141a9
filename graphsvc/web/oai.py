"""/oai: the OAI-PMH provider."""

from flask import Blueprint, Response, request

from graphsvc.export.oai.provider import Provider
from graphsvc.web.context import public_url, require_a_graph_to_copy, site, snapshot

routes = Blueprint("oai", __name__)


@routes.route("/oai", methods=["GET", "POST"], strict_slashes=False)
def provider() -> Response:
    # The time is taken before the snapshot is chosen, so that nothing is missed.
    now = site().snapshots.settled_time()
    require_a_graph_to_copy()
    arguments = [*request.args.items(multi=True), *request.form.items(multi=True)]
    answer = Provider(snapshot(), site().settings, public_url("oai"), now).answer(arguments)
    return Response(answer, mimetype="text/xml")
