"""The one exception that bad input raises."""


class InputError(ValueError):
    """The input cannot be used. The message names the job, cell or line, and the remedy.

    Examples
    --------
    >>> ss.Instance.single_machine([5], [3])
    Traceback (most recent call last):
    stabsched.model.errors.InputError: J1 on M1: the lower bound 5 is above the upper bound 3. Swap them.
    """
