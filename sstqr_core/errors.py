"""The one error and the one warning that users are meant to see."""


class SSTQRError(ValueError):
    """Input that cannot be used. The message names the cause and the cure."""


class SSTQRWarning(UserWarning):
    """A result that stands, with something its reader should know."""
