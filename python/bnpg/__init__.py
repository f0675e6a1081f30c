"""Exact answers for binary networked public goods games.

>>> import bnpg
>>> game = bnpg.Game.from_edges([("a", "b"), ("b", "c")], benefit="best-shot", cost=0.5)
>>> answer = game.solve("usw")
>>> answer.status, answer.value, answer.investors
('optimal', Fraction(5, 2), frozenset({'b'}))
"""

from . import generate
from ._errors import InputWarning, Unsupported
from ._files import read, read_network
from ._game import Game
from ._jobs import Progress
from ._native import VERSION as __version__
from ._network import Network
from ._parallel.cases import count_in_cases, solve_in_cases
from ._parallel.sweep import Failure, Sweep, solve_many
from ._results.answer import Answer, Candidate
from ._results.assessment import Assessment
from ._results.base import Result, Usage
from ._results.comparison import Comparison, Run
from ._results.cost_sweep import CostSweep, Line, Piece
from ._results.count import Count, Estimate
from ._results.dynamics import Dynamics, Mean
from ._results.equilibria import Equilibria
from ._results.explanation import Explanation
from ._results.frontier import Frontier
from ._results.report import Price, Report, Welfare
from ._results.structure import Stage, Structure
from ._results.target import Target

__all__ = [
    "Answer",
    "Assessment",
    "Candidate",
    "Comparison",
    "CostSweep",
    "Count",
    "Dynamics",
    "Equilibria",
    "Estimate",
    "Explanation",
    "Failure",
    "Frontier",
    "Game",
    "InputWarning",
    "Line",
    "Mean",
    "Network",
    "Piece",
    "Price",
    "Progress",
    "Report",
    "Result",
    "Run",
    "Stage",
    "Structure",
    "Sweep",
    "Target",
    "Unsupported",
    "Usage",
    "Welfare",
    "__version__",
    "count_in_cases",
    "generate",
    "read",
    "read_network",
    "solve_in_cases",
    "solve_many",
]
