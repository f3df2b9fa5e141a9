"""Emails partners about their problems, once for each problem."""

import ipaddress
import re
import smtplib
import ssl
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from graphsvc.model.registries import REGISTRIES
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.harvest.status import (
    lapsed_decisions,
    problems_by_repository,
    problems_of_admin_file,
)
from graphsvc.runs.harvest.targets import Target
from graphsvc.runs.publishing.misfits import misfits_in
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings, values
from graphsvc.store.snapshot.snapshots import Snapshots

MOST_RECIPIENTS = 10  # of each kind; the addresses come from third parties
_MOST_LISTED = 50
_FAILURE, _DECISIONS = "failure", "decisions"


def notify(writer: Writer, targets: Mapping[str, Target], summary: Summary) -> None:
    """Mail new problems, including solved ones that recur. Mail that fails is retried next time."""
    if not writer.settings.smtp_url:
        return
    log = writer.archive.sources
    for subject, recipients, problems in _cases(writer, targets):
        current = {_identity(problem): problem for problem in problems}
        for recipient in recipients:
            told = log.mailed(subject, recipient)
            if _FAILURE not in current:  # while a source is out of reach, nothing counts as solved
                told &= current.keys()
            new = [problem for identity, problem in current.items() if identity not in told]
            try:
                if new:
                    _send(writer.settings, _compose(writer, subject, recipient, new))
                told |= current.keys()
            except (OSError, UnicodeError) as error:
                summary.note(Problem(subject, "", f"mail to {recipient} failed: {error}", False))
                if not isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError):
                    return
            log.set_mailed(subject, recipient, told)
            writer.archive.commit()


def _cases(
    writer: Writer, targets: Mapping[str, Target]
) -> Iterator[tuple[str, list[str], list[Problem]]]:
    files, states = writer.admin_files(), writer.archive.harvests.all()
    for source in writer.archive.sources.all():
        if file := files.get(source.partner):
            yield source.address, _valid(file.contacts), problems_of_admin_file(source)
        elif source.kind in REGISTRIES:
            failures = [problem for problem in problems_of_admin_file(source) if problem.failed]
            yield source.address, [writer.settings.operator_email], failures
    problems = problems_by_repository(writer.archive)
    graph = Snapshots(writer.settings.data).current()
    misfits: dict[str, list[Problem]] = defaultdict(list)
    for misfit in misfits_in(graph):
        misfits[misfit.origin].append(misfit)
    for key, target in targets.items():
        named = states[key].admin_emails if key in states else []
        recipients = list(dict.fromkeys(_valid(list(target.contacts)) + _valid(named)))
        own = (p for p in problems.get(key, []) if p.failed or not p.message.startswith("paused"))
        yield target.base_url, recipients, [p for p in own if p.origin != key] + misfits[key]
    for key in states:  # only the operator is told of doubled items, and of removals that wait
        yield (
            key,
            [writer.settings.operator_email],
            [p for p in problems.get(key, []) if p.origin == key],
        )
    lapsed = lapsed_decisions(writer.archive.decisions.in_force(), graph)
    yield _DECISIONS, [writer.settings.operator_email], lapsed


def _identity(problem: Problem) -> str:
    """What makes a problem new: each refused record counts, an outage or a kind of warning once."""
    if problem.failed:
        return _FAILURE
    if problem.origin.startswith("decision "):
        return problem.origin
    if problem.refused and not problem.record:
        return re.sub(r"line \d+", "", problem.message)
    return f"{problem.record} {problem.kind}" if problem.refused else problem.kind


def _valid(addresses: list[str]) -> list[str]:
    found = []
    for address in addresses[:MOST_RECIPIENTS]:
        with suppress(ValueError):
            found.append(values.email(address.removeprefix("mailto:").lower()))
    return list(dict.fromkeys(found))


def _compose(writer: Writer, subject: str, recipient: str, problems: list[Problem]) -> EmailMessage:
    settings = writer.settings
    problems = sorted(problems, key=lambda problem: problem.severity)
    lines = [f"- {p.severity}: {' '.join(str(p).split())}" for p in problems[:_MOST_LISTED]]
    if len(problems) > _MOST_LISTED:
        lines.append(f"- and {len(problems) - _MOST_LISTED} more")
    message = EmailMessage()
    message["From"], message["To"] = settings.operator_email, recipient
    message["Subject"] = " ".join(
        f"{settings.name}: problems with {urlsplit(subject).hostname or subject}".split()
    )
    message["Date"], message["Auto-Submitted"] = formatdate(usegmt=True), "auto-generated"
    message["Message-ID"] = make_msgid(domain=settings.operator_email.partition("@")[2])
    advice = (
        "What was valid before stays in force. A warning is given with one example.\n"
        f"The current state: {writer.base_url}status\n"
        f"To check a repair: {writer.base_url}validate\n"
    )
    if subject == _DECISIONS:
        advice = "To see what each is about, or to undo it, run: graphsvc decisions\n"
    message.set_content(
        f"{settings.name} found new problems with {subject}:\n\n" + "\n".join(lines) + "\n\n"
        f"You will not be told of these again while they last.\n{advice}"
    )
    return message


def _send(settings: Settings, message: EmailMessage) -> None:
    url, context = urlsplit(settings.smtp_url), ssl.create_default_context()
    host = url.hostname or ""
    if url.scheme == "smtps":
        server: smtplib.SMTP = smtplib.SMTP_SSL(host, url.port or 465, timeout=30, context=context)
    else:
        server = smtplib.SMTP(host, url.port or 25, timeout=30)
    with server:
        server.ehlo()
        # A password never crosses a network in the clear; a relay on this machine needs no TLS.
        if (
            url.scheme == "smtp"
            and not _is_local(host)
            and (url.username or server.has_extn("starttls"))
        ):
            server.starttls(context=context)
        if url.username:
            _log_in(server, unquote(url.username), unquote(url.password or ""))
        server.send_message(message)


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    """Log in, by hand for non-ASCII: smtplib sends only ASCII, though RFC 4616 asks for UTF-8."""
    if (user + password).isascii():
        server.login(user, password)
        return
    server.ehlo_or_helo_if_needed()
    if "PLAIN" in server.esmtp_features.get("auth", "").upper().split():
        status, reply = server.docmd("AUTH PLAIN", _base64(f"\0{user}\0{password}"))
    else:
        status, reply = server.docmd("AUTH LOGIN", _base64(user))
        if status == 334:
            status, reply = server.docmd(_base64(password))
    if status != 235:
        raise smtplib.SMTPAuthenticationError(status, reply)


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()


def _is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
