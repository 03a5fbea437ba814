"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """A value, file or request that cannot be used. The message names the cause and is fit to show to a user."""
