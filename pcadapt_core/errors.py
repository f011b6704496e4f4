"""The one exception that users are meant to see."""


class InputError(ValueError):
    """A file, option or data set that cannot be used. The message names the cause."""
