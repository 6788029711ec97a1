"""Failures that are not the study's fault."""


class BuildError(Exception):
    """A forecast could not be built or published. `details` is the traceback, where there is one."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message, details)
        self.message, self.details = message, details

    def __str__(self) -> str:
        return self.message
