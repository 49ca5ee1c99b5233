class InputError(ValueError):
    """The model, the set, an option or a file is wrong. The message says where and why."""

    __module__ = "kadapt"


class SolverError(RuntimeError):
    """The solver could not run, or failed, through no fault of the input."""

    __module__ = "kadapt"
