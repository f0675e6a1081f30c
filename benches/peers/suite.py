"""The benchmark's cases: a question, a network and a payoff family, all drawn from one seed."""

from pathlib import Path

from networks import load_network
from payoffs import FAMILIES, write_game

GROUPS = {
    "structured": """
        usw:tree:rugged usw:hubtree:rugged usw:cliquetree:rugged usw:cliquetree:herd
        usw:strip:rugged usw:roads:rugged usw:karate:rugged
        esw:tree:rugged esw:cliquetree:rugged psne:cliquetree:rugged""",
    "psne": """
        psne:facebook:mixed psne:facebook:herd psne:facebook:best_shot psne:grqc:rugged
        psne:ba128:rugged psne:regular56:rugged psne:regular200:rugged psne:village:rugged""",
    "usw": """
        usw:power:best_shot usw:facebook:best_shot usw:football:best_shot usw:ba1000:concave
        usw:grqc:concave usw:ws128:mixed usw:ba1000:mixed usw:village:herd usw:ws128:herd
        usw:power:herd usw:netscience:herd usw:euroroad:rugged usw:dolphins:rugged
        usw:lesmis:rugged usw:regular40:rugged""",
    "esw": """
        esw:facebook:best_shot esw:village:herd esw:ba1000:herd esw:football:herd
        esw:power:rugged esw:ba128:rugged esw:football:rugged""",
    "anarchy": """
        best:football:one_cost best:village:one_cost best:euroroad:one_cost best:power:one_cost
        best:grqc:one_cost best:jazz:best_shot best:power:best_shot best:grqc:best_shot
        best:football:best_k best:euroroad:best_k best:euroroad:quorum best:village:quorum
        best:facebook:concave best:facebook:mixed
        worst:football:one_cost worst:jazz:one_cost worst:power:one_cost worst:grqc:one_cost
        worst:facebook:one_cost worst:grqc:best_shot worst:ba1000:best_k worst:grqc:best_k""",
    "count": """
        count:euroroad:one_cost count:power:one_cost count:netscience:one_cost count:roads:one_cost
        count:ba128:one_cost count:ws128:one_cost count:village:one_cost count:jazz:one_cost
        count:euroroad:quorum count:power:quorum count:ba128:best_k count:facebook:concave""",
    "wide": """
        usw:facebook:best_k usw:facebook:quorum usw:facebook:herd usw:ba1000:best_shot
        usw:ws128:one_cost usw:football:one_cost usw:power:rugged
        usw:pace001:one_cost usw:pace018:one_cost usw:pace025:one_cost usw:pace038:one_cost
        usw:pace051:one_cost usw:pace053:one_cost usw:pace068:one_cost""",
    "planner": """
        budget2:power:best_shot budget2:grqc:best_shot budget2:village:best_shot
        budget2:power:herd budget2:grqc:best_k budget2:village:quorum
        budget10:power:best_shot budget10:grqc:best_shot budget10:village:best_shot
        budget10:power:best_k budget10:grqc:concave budget10:village:herd
        subsidy:power:best_shot subsidy:grqc:best_shot subsidy:village:best_shot
        subsidy:power:herd subsidy:grqc:one_cost subsidy:village:best_k
        psne:oriented_power:best_shot psne:oriented_grqc:best_shot psne:oriented_village:best_shot
        psne:oriented_power:rugged psne:oriented_grqc:best_k psne:oriented_village:mixed""",
}


def write_case(case: str, seed: int, directory: Path, networks: Path | None) -> Path:
    """The game file of `case` in `directory`, which is written unless it is there already."""
    _, name, family = case.split(":")
    path = directory / f"{name}-{family}-{seed}.json"
    if not path.exists():
        directory.mkdir(parents=True, exist_ok=True)
        partial_path = path.with_suffix(".part")
        write_game(partial_path, load_network(name, seed, networks), FAMILIES[family], path.stem)
        partial_path.replace(path)
    return path
