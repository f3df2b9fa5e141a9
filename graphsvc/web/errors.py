"""Turns an error into a response: a page for browsers, and plain text for programs."""

from flask import Flask, Response, current_app, render_template
from werkzeug.exceptions import HTTPException

from graphsvc.model.formats import N_TRIPLES
from graphsvc.system.errors import (
    DataFolderError,
    Outdated,
    QueryError,
    SettingsError,
    WrongArgument,
)
from graphsvc.web import protocol
from graphsvc.web.negotiation import HTML, choose

# For each status, the page's heading, and what to say if the error has no words of its own.
_WORDS = {
    400: ("This request cannot be answered", "The request is not in a form that this site reads."),
    404: ("There is no such page", "Nothing has this address. It may be mistyped, or cut short."),
    405: ("This request cannot be answered", "This address does not take that kind of request."),
    410: ("This is no longer here", ""),
    413: ("This is too large", "The request is larger than this site takes."),
    422: ("This is too large", ""),
    500: ("Something went wrong", "The fault is in this site, and not in what you asked."),
    503: ("Please try again shortly", ""),
    504: ("This took too long", ""),
}


def install(app: Flask) -> None:
    for kind in (HTTPException, QueryError, SettingsError, DataFolderError):
        app.register_error_handler(kind, _explain)


def _explain(error: Exception) -> Response:
    status, message = _status_and_message(error)
    heading, usual = _WORDS.get(status, _WORDS[400])
    headers = dict(error.get_headers()) if isinstance(error, HTTPException) else {}
    if status == 503:
        headers["Retry-After"] = "5"
    if choose((N_TRIPLES, HTML)) is not HTML:
        return Response(f"{message or usual}\n", status, headers, mimetype="text/plain")
    page = render_template(
        "error.html", status=status, heading=heading, message=message or usual, error=error
    )
    return Response(page, status, headers, mimetype="text/html")


def _status_and_message(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        is_stock = error.description == type(error).description and error.code in _WORDS
        return error.code or 500, "" if is_stock else error.description or ""
    if isinstance(error, QueryError):
        return protocol.STATUS[error.kind], str(error)
    if isinstance(error, WrongArgument):
        return 400, str(error)
    if isinstance(error, Outdated):
        return 503, "The graph is being made again for this release."
    current_app.logger.error("%s", error)
    return 503, "The graph cannot be read just now."
