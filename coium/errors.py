"""What coium raises and warns."""


class InputError(ValueError):
    """A file, table or argument cannot be used. The message names the cause."""


class ResultLimitError(RuntimeError):
    """The thresholds admit more results than `max_results`."""


class InputWarning(UserWarning):
    """The input was read, but the user should know how: rows were dropped, for example."""
