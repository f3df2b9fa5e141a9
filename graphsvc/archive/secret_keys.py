"""A step of the migration to format 6. Up to format 5, a source was named with its secrets.

Each such source is renamed to its public address, its secrets move to `Source.private`, and its
old key is stored, because its IRIs are built from that key.
"""

import json
import sqlite3
import zlib

from graphsvc.read import oai
from graphsvc.read.credentials import Credentials, private_part, public, without_secrets

_USAGE = "usage "


def take_secrets_out_of_keys(db: sqlite3.Connection) -> None:
    keys = _public_keys(db)
    for old, new in keys.items():
        db.execute("INSERT INTO former_keys VALUES (?, ?)", (new, old))
        _clean_records(db, old)
        db.execute("UPDATE repositories SET key = ? WHERE key = ?", (new, old))
        for table in ("items", "usage_records", "harvests"):
            for kind in ("", _USAGE):
                query = f"UPDATE {table} SET repository = ? WHERE repository = ?"
                db.execute(query, (kind + new, kind + old))

    def renamed(address: str) -> str:
        if "://" not in address:
            return address
        _, marked, account = keys.get(_old_key(address), "").partition(oai.ACCOUNT_ARGUMENT)
        return _with_argument(public(address), marked + account) if marked else public(address)

    db.create_function("renamed", 1, renamed)
    db.execute("UPDATE repositories SET base_url = renamed(base_url)")
    db.execute("UPDATE OR REPLACE rejects SET source = renamed(source), origin = renamed(origin)")
    db.execute("UPDATE OR REPLACE mailed SET subject = renamed(subject)")
    for key, text in db.execute("SELECT repository, state FROM harvests").fetchall():
        state = json.loads(text)
        mask = Credentials.in_address(state["base_url"]).mask
        state["troubles"] = [[mask(without_secrets(m)), *rest] for m, *rest in state["troubles"]]
        state["base_url"] = renamed(state["base_url"])
        state["sources"] = list(map(renamed, state["sources"]))
        db.execute("UPDATE harvests SET state = ? WHERE repository = ?", (json.dumps(state), key))
    for address, text in db.execute("SELECT address, details FROM sources").fetchall():
        if (new := renamed(address)) != address:
            if db.execute("SELECT 1 FROM sources WHERE address = ?", (new,)).fetchone():
                new = _with_argument(new, f"{oai.ACCOUNT_ARGUMENT}={db.total_changes}")
            details = json.loads(text) | {"address": new, "private": private_part(address)}
            query = "UPDATE sources SET address = ?, details = ? WHERE address = ?"
            db.execute(query, (new, json.dumps(details), address))


def _clean_records(db: sqlite3.Connection, key: str) -> None:
    """Remove the secrets in `key` from stored records, whose file URLs may repeat them."""
    credentials = Credentials.in_address(f"http://{key}")

    def cleaned(packed: bytes) -> bytes:
        xml = zlib.decompress(packed)
        return packed if (new := credentials.removed_from(xml)) == xml else zlib.compress(new)

    db.create_function("cleaned", 1, cleaned)
    db.execute(
        "UPDATE contents SET xml = cleaned(xml) WHERE xml IS NOT NULL AND version IN"
        " (SELECT versions.id FROM items JOIN versions ON item = items.id WHERE repository = ?)",
        (key,),
    )


def _public_keys(db: sqlite3.Connection) -> dict[str, str]:
    """Map each key that changes to its new key. Keys differing only in a secret stay distinct."""
    registered = [_old_key(address) for (address,) in db.execute("SELECT address FROM sources")]
    harvested = [
        key.removeprefix(_USAGE) for (key,) in db.execute("SELECT repository FROM harvests")
    ]
    stored = [key for (key,) in db.execute("SELECT key FROM repositories")]
    known = [key for key in dict.fromkeys(registered + harvested + stored) if "?" in key]
    changing = {key: new for key in known if (new := oai.repository_key(f"http://{key}")) != key}
    taken = {*registered, *harvested, *stored}
    for number, (old, new) in enumerate(changing.items(), 2):
        if new in taken:
            changing[old] = _with_argument(new, f"{oai.ACCOUNT_ARGUMENT}={number}")
        taken.add(changing[old])
    return changing


def _old_key(address: str) -> str:
    start, mark, query = address.partition("?")
    key = oai.repository_key(start) + ("/" if bool(mark) and start.endswith("/") else "")
    return (key + mark + query).rstrip("/")


def _with_argument(address: str, argument: str) -> str:
    return f"{address}{'&' if '?' in address else '?'}{argument}"
