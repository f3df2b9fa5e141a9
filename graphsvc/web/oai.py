"""/oai: the OAI-PMH provider."""

from flask import Blueprint, Response, abort, request

from graphsvc.oai.provider import Provider
from graphsvc.pipeline.publication import REVISION
from graphsvc.web.context import public_url, site, snapshot

routes = Blueprint("oai", __name__)


@routes.route("/oai", methods=["GET", "POST"], strict_slashes=False)
def provider() -> Response:
    now = (
        site().snapshots.settled_time()
    )  # before the snapshot is chosen, so that nothing is missed
    if snapshot().folder and snapshot().manifest.revision != REVISION:
        abort(503, "The graph is from another release, and /oai needs it to be made again.")
    arguments = [*request.args.items(multi=True), *request.form.items(multi=True)]
    answer = Provider(snapshot(), site().settings, public_url("oai"), now).answer(arguments)
    return Response(answer, mimetype="text/xml")
