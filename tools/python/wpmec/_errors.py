"""What can go wrong."""


class SimulatorError(RuntimeError):
    """The simulator cannot be found, or has died."""


class InputError(SimulatorError):
    """The scenario or an option is wrong."""


class RunError(SimulatorError):
    """A run failed, as when a decision breaks a constraint."""
