"""Builds usage records for tests."""

from datetime import UTC, datetime, timedelta

from records import SEMANTICS, response, wrap

PDF, USAGE = "https://f.example/a%20b.pdf", "https://u.example/oai"
START = datetime(2020, 1, 31, 23, 59, tzinfo=UTC)


def event(second=0, *referents, user="secret-1", kind="objectFile", agent="", id=""):
    about = "".join(f"<identifier>{referent}</identifier>" for referent in referents or [PDF])
    agent = agent and f"<metadata><user-agent>{agent}</user-agent></metadata>"
    who = user and f"<requester><identifier>data:,{user}</identifier>{agent}</requester>"
    what = kind if "<" in kind else kind and f"<type>{SEMANTICS}{kind}</type>"
    return (
        f'<context-object timestamp="{(START + timedelta(seconds=second)).isoformat()}"'
        f' identifier="{id}"><referent>{about}</referent>{who}'
        f"<service-type><metadata-by-val><metadata>{what}</metadata></metadata-by-val></service-type>"
        "</context-object>"
    )


def record(*events, number="u1", stamp="2020-03-01"):
    body = f'<context-objects xmlns="info:ofi/fmt:xml:xsd:ctx">{"".join(events)}</context-objects>'
    return wrap(body, number, stamp)


def log(*events, **about):
    return response(record(*events, **about), repository=USAGE)
