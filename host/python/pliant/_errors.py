class Error(Exception):
    """The base of Pliant's errors. The message is the one that the command line would print."""

    __module__ = "pliant"


class InputError(Error, ValueError):
    """A scene, a file or an argument is wrong."""

    __module__ = "pliant"


class RunError(Error, RuntimeError):
    """A valid run failed: it diverged, or memory, the disk or the device gave out."""

    __module__ = "pliant"


class PliantWarning(UserWarning):
    """What the command line would print as a warning."""

    __module__ = "pliant"
