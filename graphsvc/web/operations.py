"""/status and /validate: the pages for those who run a partner's repository."""

import re
import time
from dataclasses import replace

from flask import Blueprint, Response, abort, current_app, render_template, request

from graphsvc.export.repec.tree import repec_problems
from graphsvc.read.credentials import public
from graphsvc.read.parsing import MAX_BYTES
from graphsvc.runs.harvest.status import Status, grouped, read_status
from graphsvc.runs.harvest.validation import MOST_RECORDS, Validation, Validator
from graphsvc.settings import Settings
from graphsvc.system.errors import DataFolderError
from graphsvc.web.context import site
from graphsvc.web.queues import VALIDATION_SECONDS, in_worker

routes = Blueprint("operations", __name__)

MAX_UPLOAD_BYTES = MAX_BYTES + 100_000
_DEFAULT_DAYS, _MOST_DAYS = 7, 36_500


@routes.get("/status")
def status() -> str:
    return render_template("status.html", status=_recent_status(), public=_public)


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


def _public(text: str) -> str:
    """Remove local folder names and e-mail addresses from a text, and secrets from its URLs."""
    text = re.sub(r"(https?://)(?:[^\s/@]*@)?([^\s?]*)\S*", r"\1\2", text)
    text = re.sub(r"(?<![\w.+-])[\w.+-]+@(?=[\w-]+\.\w)", "…@", text)
    return re.sub(r"(?<![\w:/.'])(?:\.{0,2}/[^\s/]+)+/", "", text)


@routes.route("/validate", methods=["GET", "POST"], strict_slashes=False)
def validate() -> Response:
    request.max_content_length = MAX_UPLOAD_BYTES
    result = _validate() if request.method == "POST" else None
    page = render_template(
        "validate.html",
        result=result,
        groups=grouped([p for p in result.problems if p.record]) if result else [],
        address=public(request.form.get("address", "")),
        days=request.form.get("days", _DEFAULT_DAYS),
        most_records=MOST_RECORDS,
    )
    return Response(page)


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
