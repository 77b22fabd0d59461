"""Write schedulers for, run and step the Wpmec.Sim simulator."""
from ._errors import InputError, RunError, SimulatorError
from ._model import Decision, Network, Slot, Task
from ._results import Results, load, run
from ._serve import serve
from ._simulator import Simulator, Step

__version__ = "1.0.0"

__all__ = [
    "Decision", "InputError", "Network", "Results", "RunError", "Simulator",
    "SimulatorError", "Slot", "Step", "Task", "load", "run", "serve",
]
