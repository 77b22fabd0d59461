"""Write schedulers for, run and step the Wpmec.Sim simulator."""
from . import _needs_numpy  # noqa: F401
from ._batch import Batch
from ._encoding import Encoding
from ._errors import InputError, RunError, SimulatorError
from ._explain import explain
from ._explanation import Explanation
from ._model import Decision, EndedTask, Network, Slot, Task
from ._results import Results, load
from ._search import search
from ._serve import serve
from ._simulator import Simulator, Step
from ._study import bound, compare, run
from ._workbench import Workbench

__version__ = "1.1.0"

__all__ = [
    "Batch", "Decision", "Encoding", "EndedTask", "Explanation", "InputError",
    "Network", "Results", "RunError", "Simulator", "SimulatorError", "Slot",
    "Step", "Task", "Workbench", "bound", "compare", "explain", "load", "run",
    "search", "serve",
]
