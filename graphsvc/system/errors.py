"""The errors that graphsvc raises, divided by who has to act."""

from pathlib import Path


class GraphsvcError(Exception):
    """The base of every error that graphsvc raises on purpose."""


class SettingsError(GraphsvcError):
    """A setting, an argument or a mapping override is wrong."""


class WrongArgument(SettingsError):
    """The caller gave a wrong value, so the message may be shown to a web client."""


class WrongRows(WrongArgument):
    """Rows of a file cannot be used. The message has a line for each."""

    @classmethod
    def of(cls, faults: list[str], most: int = 50) -> "WrongRows":
        heading = f"nothing was changed, as {len(faults):,} of the rows cannot be used:"
        more = [f"... and {len(faults) - most:,} more"] if len(faults) > most else []
        return cls("\n".join([heading, *faults[:most], *more]))


class DataFolderError(GraphsvcError):
    """The data folder is missing, busy, damaged or from a newer release."""


class Busy(DataFolderError):
    """Another process is writing to the data folder."""


class Outdated(DataFolderError):
    """A snapshot is another release's. Only its triples can be read until it is made again."""


class QueryError(GraphsvcError):
    """A query gave no answer.

    `kind` is one of syntax, refused, timeout, limit, busy and failed.
    """

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind

    def __reduce__(self) -> tuple[type["QueryError"], tuple[str, str]]:
        return type(self), (self.kind, str(self))


class Unusable(GraphsvcError):
    """A file or a record cannot be used. Ingest reports it and goes on."""


class Damaged(DataFolderError):
    """A snapshot cannot be read. It can be rebuilt from the archive."""

    def __init__(self, folder: Path | None, cause: object) -> None:
        super().__init__(f"the snapshot {folder} cannot be read ({cause}); run graphsvc rebuild")
        self._parts = folder, str(cause)

    def __reduce__(self) -> tuple[type["Damaged"], tuple[Path | None, str]]:
        return type(self), self._parts
