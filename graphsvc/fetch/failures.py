"""The ways in which fetching fails."""

from graphsvc.system.errors import GraphsvcError


class FetchError(GraphsvcError):
    """`transient` failures are worth another attempt. `code` is an OAI-PMH or HTTP error code."""

    def __init__(self, message: str, transient: bool = False, code: str = "") -> None:
        super().__init__(message)
        self.transient, self.code = transient, code

    @property
    def wants_password(self) -> bool:
        """Whether the server or a proxy asked us to log in."""
        return self.code in ("401", "407")


class Incomplete(FetchError):
    """A list ended, or had to be abandoned, before all of its records were received."""


class Paused(GraphsvcError):
    """Fetching must wait, though nothing failed. `until` is set if the server named a time."""

    def __init__(self, message: str, until: str = "") -> None:
        super().__init__(message)
        self.until = until
