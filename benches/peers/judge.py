"""Checks an answer of bnpg against the game and against the baselines' answers."""

from fractions import Fraction

from game import Game
from runs import PROVED, Answer

# Values are compared as JSON prints them, in floating point.
TOLERANCE = 1e-6


def find_error(game: Game, question: str, ours: Answer, baselines: list[Answer]) -> str | None:
    """The error in our answer, if exact evaluation or a baseline's answer shows one."""
    if ours["status"] in ("overran", "crashed", "error"):
        return str(ours["status"])
    if question == "count":
        counts = [int(p["count"]) for p in baselines if p["status"] == "optimal"]
        gaps = [count - int(ours.get("count") or 0) for count in counts]
        if ours.get("upper") is not None and any(count > int(ours["upper"]) for count in counts):
            return "a peer counts more than the upper bound"
        is_wrong = any(gap < 0 or (gap > 0 and ours["status"] == "optimal") for gap in gaps)
        return "a peer counts otherwise" if is_wrong else None
    is_stable = question in ("psne", "best", "worst")
    if ours["status"] == "none":
        exists = not is_stable or any(
            p["status"] == "found" or p.get("value") is not None for p in baselines
        )
        return "an answer exists" if exists else None
    if ours.get("investors") is None:
        return "no profile" if ours["status"] in PROVED else None
    investors = game.profile(ours["investors"])
    if is_stable and not game.is_psne(investors):
        return "not an equilibrium"
    if question == "psne":
        return None
    if (budget := game.budget(question)) is not None and len(investors) > budget:
        return "over the budget"
    if question == "subsidy":
        welfare = game.welfare("usw", investors)
        if any(p["usw"] - welfare > TOLERANCE for p in baselines if p.get("usw") is not None):
            return "not a welfare optimum"
    value = game.value(question, investors)
    sign = -1 if question in ("worst", "regret", "subsidy") else 1
    if abs(value - Fraction(ours["value"])) > TOLERANCE:
        return "value is not the profile's"
    bound = value if ours["status"] == "optimal" else ours.get("bound")
    found = [p["value"] for p in baselines if p.get("value") is not None]
    if bound is not None and any(sign * (other - bound) > TOLERANCE for other in [value, *found]):
        return "a profile beats the optimum or bound"
    return None


def relative_gap(answer: Answer) -> float:
    """The distance from value to bound, as a share of the larger; 1 where either is missing."""
    value, bound = answer.get("value"), answer.get("bound")
    if value is None or bound is None:
        return 1.0
    return min(1.0, float(abs(bound - value) / (max(abs(bound), abs(value)) or 1)))
