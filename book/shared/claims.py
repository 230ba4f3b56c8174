"""The claims of the paper's sections 6 and 7, and what the stored runs say of each."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from trsp.study import finished, paired, paper_tables, proven


class Claim(NamedTuple):
    """The claim is that an effect lies on one `side` of `null`: 1 for above, -1 for below, 0 for either."""

    text: str
    side: int
    null: float = 0.0


ABOUT_PLANS = {
    "two-suffice": Claim("Two technicians can often serve all of 10 tasks", 1, null=0.25),
    "area": Claim("In a larger area, fewer tasks are served", -1),
    "range": Claim("In the larger area, the limit on distance costs tasks", 1),
    "service-tasks": Claim("With shorter tasks, more are served", 1),
    "service-idle": Claim("With shorter tasks, more technicians stay home", 1),
    "fourth-tasks": Claim("With a fourth technician, more tasks are served", 1),
    "fourth-idle": Claim("With a fourth technician, more stay home", 1),
}
ABOUT_TIME = {
    "size": Claim("With more tasks, proofs are slower", 1),
    "special": Claim("If more tasks need a part from the depot, proofs are faster", -1),
    "skills-all": Claim("If everyone has every skill, proofs are slower", 1),
    "skills-reduced": Claim("With fewer skills, proofs are easier", -1),
    "service": Claim("The length of tasks affects proofs", 0),
    "skills-most": Claim("Skills affect proofs more than parts or the length of tasks", 1),
}


def plan_effects(rows):
    """For each claim about plans, its effect on each instance or pair of instances."""
    basic = rows.query("configuration == 'basic'")
    return {
        "two-suffice": basic.query("tasks == 10").set_index(["windows", "side", "seed"])["idle"],
        "area": paired(basic, "tasks_served", "side", 50, 40),
        "service-tasks": paired(rows, "tasks_served", "configuration", "service-10-20", "basic"),
        "service-idle": paired(rows, "idle", "configuration", "service-10-20", "basic"),
        "fourth-tasks": paired(rows, "tasks_served", "configuration", "technicians-4", "basic"),
        "fourth-idle": paired(rows, "idle", "configuration", "technicians-4", "basic"),
    }


def log_ratio(treated, control, effort="cpu_seconds"):
    """For each pair of runs, the least and the most that the logarithm of the ratio of their efforts can be.

    A stopped run needs at least what it used, and may need any amount more.
    """

    def ends(runs):
        runs = runs.set_index(["windows", "side", "seed"])
        least = np.log(runs[effort].astype(float))
        return least, least.where(runs["proved"], np.inf)

    (least, most), (control_least, control_most) = ends(treated), ends(control)
    return pd.DataFrame({"least": least - control_most, "most": most - control_least}).dropna()


def time_effects(runs, tasks, effort="cpu_seconds"):
    """For each claim about difficulty, its `log_ratio` on instances of that size."""

    def ratio(treated, control, control_tasks=tasks):
        def of(configuration, size):
            return runs[(runs["configuration"] == configuration) & (runs["tasks"] == size)]

        return log_ratio(of(treated, tasks), of(control, control_tasks), effort)

    special, service = ratio("special-25", "special-0"), ratio("service-10-20", "basic")
    # Whichever way those two act, this is how large the larger of them can be, and how small.
    others = pd.concat([special, service])
    largest = others.abs().max(axis=1).groupby(others.index.names).max()
    smallest = np.maximum(others["least"], -others["most"]).clip(lower=0).groupby(others.index.names).max()
    skills = ratio("skills-all", "skills-reduced")
    return {
        "size": ratio("basic", "basic", tasks - 2),
        "special": special,
        "skills-all": ratio("skills-all", "basic"),
        "skills-reduced": ratio("skills-reduced", "basic"),
        "service": service,
        "skills-span": skills,
        "skills-most": (skills - pd.DataFrame({"least": largest, "most": smallest})).dropna(),
    }


def interval(pairs, confidence=0.95):
    """Student's interval for a mean: from below that of the pairs' `least` to above that of their `most`."""
    quantile = stdtrit(len(pairs) - 1, (1 + confidence) / 2)
    return tuple(
        values.mean() + sign * quantile * values.sem() if np.isfinite(values).all() else sign * np.inf
        for sign, values in ((-1, pairs["least"]), (1, pairs["most"]))
    )


def verdict(claim, pairs, confidence=0.95):
    low, high = interval(pairs, confidence)
    side = int(low > claim.null) - int(high < claim.null)
    return "undecided" if side == 0 else "holds" if claim.side in (0, side) else "fails"


def factor(log, whole=np.round):
    """To two digits. A lower bound takes `np.floor` and an upper one `np.ceil`, so that it stays true."""
    unit = 10 ** (np.floor(np.log10(np.exp(log))) - 1)
    return f"{whole(round(np.exp(log) / unit, 6)) * unit:,g}"


def as_factor(pairs):
    """The geometric mean of the ratios with its interval, or what the stopped runs leave of that."""
    (least, most), (low, high) = pairs.mean(), interval(pairs)
    if least == most:
        return f"×{factor(least)} ({factor(low)} to {factor(high)})"
    if np.isfinite(least):
        return f"at least ×{factor(least, np.floor)} ({factor(low, np.floor)} or more)"
    if np.isfinite(most):
        return f"at most ×{factor(most, np.ceil)} ({factor(high, np.ceil)} or less)"
    return "unknown"


def in_words(claim, pairs, more="slower", less="faster"):
    """The geometric mean of the ratios, for a reader who has met no statistics."""
    if verdict(claim, pairs) == "undecided":
        return "no clear effect"
    least, most = pairs.mean()
    size, way = (least, more) if least > 0 else (-most, less)
    return (
        f"{factor(size)} times {way}" if least == most else f"at least {factor(size, np.floor)} times {way}"
    )


def evidence():
    """Each claim's effects, pair by pair: in the paper's tables, ours, and ours in nodes."""
    paper, runs = paper_tables().assign(seed=0, proved=True), finished("long/proofs", "long/eight-tasks")
    farther = proven("levers/baseline", "levers/range-200").query("side == 50")
    optima = proven("effects")
    plans, ten = plan_effects(optima), optima.query("configuration == 'basic' and tasks == 10")
    # The paper's means can only count the idle. Our single plans also tell whether every task is served.
    covered = ten.set_index(["windows", "side", "seed"]).eval("idle > 0 and tasks_served == tasks")
    plans["two-suffice"] = covered.astype(float)
    plans["range"] = paired(farther, "tasks_served", "series", "range-200", "baseline")
    theirs = plan_effects(paper.query("tasks <= 20"))
    theirs |= {key: pairs["least"] for key, pairs in time_effects(paper, 10).items()}
    ours = {key: pd.DataFrame({"least": each, "most": each}) for key, each in plans.items()}
    return theirs, ours | time_effects(runs, 10), time_effects(runs, 10, "nodes")


def stated_about_time():
    """What the paper's tables show for each claim about difficulty."""
    paper = paper_tables().dropna(subset="optimal").assign(seed=0, proved=True)
    proofs = paper.pivot(index="subset", columns="configuration", values="optimal")
    seconds = paper.query("tasks == 15").pivot(index="subset", columns="configuration", values="cpu_seconds")
    by_size = paper.query("configuration == 'basic'").groupby("tasks")["optimal"].sum()
    saved = 1 - seconds.filter(like="service").div(seconds["basic"], axis=0).stack()
    ten = time_effects(paper, 10)
    skills, service = ten["skills-span"]["least"], ten["service"]["least"]

    def against(treated, control="basic"):
        """Only the rows that are legible for both are counted."""
        return "{:.0f} proofs, against {:.0f}".format(*proofs[[treated, control]].dropna().sum())

    return {
        "size": f"{by_size[15]:.0f} proofs with 15 tasks, against {by_size[10]:.0f} with 10",
        "special": f"{against('special-25', 'special-0')} if none does",
        "skills-all": f"{against('skills-all')} with the usual skills",
        "skills-reduced": f"{against('skills-reduced')} in the same rows with the usual skills",
        "service": f"the shortest tasks cut its times by {1 - np.exp(service.mean()):.0%} at 10 tasks, and "
        f"shorter ones by {saved.min():.0%} to {saved.max():.0%} in its few proofs at 15",
        "skills-most": f"{factor(skills.mean())} times slower with every skill than with fewer "
        f"(in the {len(skills)} legible rows of 4)",
    }


def judged(claim, seconds, nodes):
    """The pairs on which a claim about difficulty rests, and its verdict.

    A faster machine saves seconds but no nodes, so both must show the effect.
    """
    pairs = seconds if verdict(claim, nodes) == "holds" else nodes
    return pairs, verdict(claim, pairs)


def claims_table(theirs, ours, nodes):
    """A row for each claim."""
    paper = paper_tables().dropna(subset="optimal")
    exact, hour = finished("replication/exact"), finished("long/courses")
    stopped = (hour["status"] != "optimal").sum()
    assert (exact["status"] == "optimal").all() and exact["cpu_seconds"].max() < 10 and stopped
    rows = {
        "The problem is very difficult": (
            f"{paper['optimal'].sum():.0f} proofs in {5 * len(paper)} legible runs",
            f"its model left {stopped} of {len(hour)} instances of 15 tasks unproved after an hour; "
            f"another method proves each of our {len(exact)} in seconds",
            "plausible for its model; not so for the problem, on our instances of these sizes",
        )
    }
    stated = stated_about_time()
    wording = {
        "size": ("slower with 10 than with 8", "faster with 10 than with 8"),
        "special": ("slower than if none does", "faster than if none does"),
        "skills-most": ("slower with every skill than with fewer", "faster with every skill than with fewer"),
    }
    for key, claim in ABOUT_TIME.items():
        pairs, decided = judged(claim, ours[key], nodes[key])
        if key == "skills-most":  # The same plain ratio as the paper's, beside it.
            pairs = ours["skills-span"]
        rows[claim.text] = (stated[key], in_words(claim, pairs, *wording.get(key, ())), decided)

    def change(effects, key):
        unit = "technicians" if key.endswith("idle") else "tasks"
        return f"{abs(effects.mean()):.2f} {unit} {'more' if effects.mean() > 0 else 'fewer'}"

    found = {key: ours[key]["least"] for key in ABOUT_PLANS}
    covered = found["two-suffice"].groupby("side").mean()
    cells = {key: (change(theirs[key], key), change(found[key], key)) for key in found if key in theirs}
    cells["two-suffice"] = (
        f"on average {theirs['two-suffice'].mean():.2f} of its three technicians stay home",
        f"they do in {covered[40]:.0%} of instances in the smaller area, and {covered[50]:.0%} in the larger",
    )
    cells["range"] = (
        "no figure",
        f"{found['range'].mean():.2f} more of 15 are served with 200 km than with 125",
    )
    rows |= {claim.text: (*cells[key], verdict(claim, ours[key])) for key, claim in ABOUT_PLANS.items()}
    table = pd.DataFrame.from_dict(rows, "index", columns=["The paper's tables give", "We found", "Verdict"])
    assert not table["Verdict"].str.contains("fails").any(), "the text says that no effect is reversed"
    return table.rename_axis("Claim")
