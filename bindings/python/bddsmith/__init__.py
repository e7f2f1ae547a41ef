"""Count, rank, list and uniformly sample binary decision diagrams of an exact size.

>>> import bddsmith
>>> diagrams = bddsmith.Context(9).of_size(132)
>>> diagram = diagrams.random_element(seed=7)
>>> diagrams[diagrams.rank(diagram)] == diagram
True
"""

from ._calls import VERSION, Error, Status
from ._context import Context, Functions, Method, Support
from ._diagram import Diagram, Format, Kind, read
from ._of_size import DiagramsOfSize

__version__: str = VERSION

__all__ = [
    "Context",
    "Diagram",
    "DiagramsOfSize",
    "Error",
    "Format",
    "Functions",
    "Kind",
    "Method",
    "Status",
    "Support",
    "read",
]
