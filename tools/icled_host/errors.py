"""The one exception that the command turns into a line of text."""


class UsageError(ValueError):
    """Something the user can put right. The message is one line that says what."""
