"""/repec/: the archive as folders that RePEc's crawler can mirror."""

from functools import partial

from flask import Blueprint, Response, abort, redirect, render_template, request
from werkzeug import Response as AnyResponse

from graphsvc.export.repec.tree import Tree
from graphsvc.system import clock
from graphsvc.web.cache import cached
from graphsvc.web.context import last_published, public_url, site, snapshot
from graphsvc.web.queues import in_worker

routes = Blueprint("repec", __name__)

_TREE_BYTES = 5_000_000  # an estimate, for the cache


@routes.get("/repec/")
@routes.get("/repec/<path:path>")
def archive(path: str = "") -> AnyResponse:
    root, today = public_url("repec/"), clock.stamp()[:10]
    tree = cached(root, lambda: Tree(snapshot(), site().settings, root), lambda _: _TREE_BYTES)
    if path in tree.folders:
        return Response(render_template("folder.html", path=path, names=tree.listing(path)))
    if f"{path}/" in tree.folders:
        return redirect(f"{request.script_root}/repec/{path}/", 301)
    if path not in tree.files:
        abort(404, "The RePEc archive has no such file.")
    is_of_papers = path.count("/") > 1
    write = partial(in_worker, "downloads", tree.files[path]) if is_of_papers else tree.files[path]
    content = cached(("repec", today, public_url(path)), write, len)
    response = Response(content, mimetype="text/plain")
    midnight = clock.moment(f"{today}T00:00:00Z")  # when an embargo may have ended
    response.last_modified = max(last_published() or midnight, midnight)
    return response
