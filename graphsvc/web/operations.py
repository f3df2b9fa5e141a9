"""/status and /validate: the pages for those who run a partner's repository."""

import time
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace

from flask import Blueprint, Response, abort, current_app, render_template, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from graphsvc.archive import database
from graphsvc.export.repec.tree import repec_problems
from graphsvc.model.formats import N_TRIPLES
from graphsvc.read.credentials import public
from graphsvc.read.parsing import MAX_BYTES
from graphsvc.runs.harvest.status import Status, grouped, read_status
from graphsvc.runs.harvest.validation import MOST_RECORDS, Validation, Validator
from graphsvc.settings import Settings
from graphsvc.store.graph.captions import site_of
from graphsvc.system.errors import DataFolderError
from graphsvc.web.context import site
from graphsvc.web.negotiation import HTML, choose
from graphsvc.web.problem_lists import for_the_public, problems_as_csv
from graphsvc.web.queues import VALIDATION_SECONDS, in_worker

routes = Blueprint("operations", __name__)

MAX_UPLOAD_BYTES = MAX_BYTES + 100_000
_DEFAULT_DAYS, _MOST_DAYS = 7, 36_500
_TOO_LARGE = (
    f"The file is larger than {MAX_BYTES // 10**6} MB. Send it gzipped, or give its address."
)


@routes.get("/status")
def status() -> str:
    return render_template(
        "status.html", status=_recent_status(), public=for_the_public, site_of=site_of
    )


def _recent_status() -> Status | None:
    """The status. A slow read, as of a large archive, is cached for ten times its duration."""
    fresh_until, found = current_app.extensions.get("graphsvc.status", (0, None))
    if (start := time.monotonic()) >= fresh_until:
        try:
            found = replace(read_status(site().settings, repec_problems), problems=[], to_review=[])
        except DataFolderError:
            found = None
        spent = time.monotonic() - start
        current_app.extensions["graphsvc.status"] = (
            start + (10 * spent if spent > 0.1 else 0),
            found,
        )
    state: Status | None = found
    return state


@routes.get("/status.csv")
def status_problems() -> Response:
    """Every problem of which /status has examples, or those of one `repository`."""
    if not database.exists(site().settings.data):
        abort(404, "Nothing has been harvested here.")
    state = read_status(site().settings, repec_problems, examples=None)
    by_name = [(one.key.partition("?")[0], one.problems) for one in state.repositories]
    found = [(name, p) for name, groups in by_name for group in groups for p in group.examples]
    found += [(for_the_public(s.address), p) for s in state.sources for p in s.problems]
    if wanted := request.args.get("repository"):
        if wanted not in dict(by_name):
            abort(404, f"No repository is called {wanted!r}; /status lists them.")
        found = [(name, problem) for name, problem in found if name == wanted]
    return _download(problems_as_csv(found, for_the_public))


@routes.route("/validate", methods=["GET", "POST"], strict_slashes=False)
def validate() -> Response:
    request.max_content_length = MAX_UPLOAD_BYTES
    form: Mapping[str, str] = {}
    result, table, failure, status = None, b"", "", 200
    try:
        form = request.form
        result = _validate() if request.method == "POST" else None
    except (BadRequest, RequestEntityTooLarge) as error:
        status = error.code or 400
        failure = _TOO_LARGE if status == 413 else error.description or ""
        if choose((N_TRIPLES, HTML)) is not HTML:
            abort(status, failure)
    if result:
        upload = request.files.get("file")
        source = (upload.filename if upload else public(form.get("address", ""))) or ""
        table = problems_as_csv(((source, problem) for problem in result.problems), str)
        if form.get("format") == "csv":
            return _download(table)
    page = render_template(
        "validate.html",
        result=result,
        failure=failure,
        groups=grouped([p for p in result.problems if p.record]) if result else [],
        table=b64encode(table).decode(),  # it goes with the page, as nothing is stored
        form=form,
        address=public(form.get("address", "")),
        days=form.get("days", _DEFAULT_DAYS),
        most_records=MOST_RECORDS,
    )
    return Response(page, status)


def _download(table: bytes) -> Response:
    headers = {"Content-Disposition": 'attachment; filename="problems.csv"'}
    return Response(table, 200, headers, "text/csv")


def _validate() -> Validation:
    address, upload = request.form.get("address", "").strip(), request.files.get("file")
    days = request.form.get("days", _DEFAULT_DAYS, int)
    if not (address or upload) or not 0 < days <= _MOST_DAYS:
        abort(400, "Give an address or a file, and a number of days above zero.")
    file = (upload.filename or "upload", upload.read()) if upload else None
    options = site().settings, "repositories" in request.form, days
    return in_worker("validation", _check, *options, address, file)


def _check(
    settings: Settings, repositories: bool, days: int, address: str, file: tuple[str, bytes] | None
) -> Validation:
    validator = Validator(settings, repositories, days, [], VALIDATION_SECONDS)
    return validator.of_upload(*file) if file else validator.of_address(address)
