"""The addresses of repositories that have moved.

A repository's records stay filed under the key of its first address, of which their IRIs are made.
Every address that it has had leads to that key.
"""

import sqlite3
from dataclasses import replace

from graphsvc.read.oai import repository_key
from graphsvc.settings import Settings


class Moves:
    """It holds no connection, and so can be sent to a helper process."""

    def __init__(self, db: sqlite3.Connection) -> None:
        rows = db.execute("SELECT key, repository, base_url FROM moves ORDER BY key").fetchall()
        self._repositories: dict[str, str] = {key: repository for key, repository, _ in rows}
        self.base_urls: dict[str, str] = {repository: url for _, repository, url in rows}

    def repository(self, key: str) -> str:
        """The key under which records are filed that come from an address with this key."""
        return self._repositories.get(key, key)

    def current_address(self, base_url: str) -> str:
        return self.base_urls.get(self.repository(repository_key(base_url)), base_url)

    def shown_key(self, repository: str) -> str:
        """The key of a repository's current address, which is what people know it by."""
        return repository_key(self.base_urls.get(repository, "")) or repository

    def followed_by(self, settings: Settings) -> Settings:
        """Settings in which a repository's own section holds at each of its addresses."""
        sections = dict(settings.repositories)
        for repository in self.base_urls:
            keys = [key for key, own in self._repositories.items() if own == repository]
            written = [key for key in (self.shown_key(repository), *keys) if key in sections]
            if written:
                sections |= dict.fromkeys(keys, sections[written[0]])
        return replace(settings, repositories=sections)


def note_move(db: sqlite3.Connection, old: str, new: str) -> None:
    moves = Moves(db)
    repository, other = (moves.repository(repository_key(url)) for url in (old, new))
    for url in (old, new):
        db.execute("REPLACE INTO moves VALUES (?, ?, ?)", (repository_key(url), repository, new))
    query = "UPDATE moves SET repository = ?1, base_url = ?2 WHERE repository IN (?1, ?3)"
    db.execute(query, (repository, new, other))
