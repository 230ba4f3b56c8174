"""What the front page and the README share, beside the table of claims."""

import matplotlib.pyplot as plt

from trsp.study import against_optimum, finished, paper_tables, proven

HEADLINE_ALT = "Share of instances proved optimal, by number of tasks: the paper's and ours."
CLAIMS_KEY = (
    "A proof shows that a plan is optimal. Effects are averages, those on plans over 10 to 20 tasks, and a "
    "verdict is on their direction, not their size. We take “often” to mean in over a quarter of instances. "
    "A language model transcribed the paper's tables from a machine-read copy, in which some cells are "
    "illegible."
)


def excess_but_for_refills(runs):
    """The most, in percent, by which a value passes the optimum if a refill adds a vanload.

    That optimum is never below ours, so ours stands in where it was not solved.
    """
    added = finished("errata/added-vanload")
    assert added["proved"].all()
    optima = runs["instance"].map(added.set_index("instance")["objective"]).fillna(runs["optimum"])
    return 100 * (runs["objective"] / optima - 1).max()


def errata_finding():
    optima = proven("errata/exact")
    runs = against_optimum(finished("errata/all-faults", "errata/as-printed"), optima)
    assert runs["proved"].all() and not runs["valid"].any()
    runs["too_high"] = runs["objective"] > runs["optimum"] + 0.01
    eight, ten = (runs[runs["tasks"] == size] for size in (8, 10))
    return (
        f"**The model, as printed, needs small repairs.** We solved it to the end on {len(eight)} instances "
        "of 8 tasks. Every plan broke a rule, mostly by a misplaced break, which can often be moved. The "
        f"value was too high on {eight['too_high'].sum()}, by at most {-eight['plan_shortfall'].min():.2f}%. "
        f"With 10 tasks it was too high on {ten['too_high'].sum()} of {len(ten)}, by at most "
        f"{-ten['plan_shortfall'].min():.1f}%, or {excess_but_for_refills(ten):.2f}% if a refill is read as "
        "printed. We had only a machine-read text, and not the "
        "authors' code, so this shows no error in their tables. What we call the paper's model has our "
        "repairs, our interpretation of a refill, and one change to the problem: a technician who is home "
        "early owes no later break."
    )


def draw_headline():
    theirs, ours = paper_tables().dropna(subset="optimal"), finished("replication/exact")
    sources = {
        "The paper, in up to 24 hours each": (theirs.assign(percent=100 * theirs["optimal"] / 5), "C1"),
        "Branch-and-price, in seconds": (ours.assign(percent=100 * (ours["status"] == "optimal")), "C0"),
    }
    figure, ax = plt.subplots(figsize=(5, 3), layout="constrained")
    for shift, (label, (rows, colour)) in zip((-0.9, 0.9), sources.items(), strict=True):
        share = rows.groupby("tasks")["percent"].mean()
        ax.bar(share.index + shift, share, 1.8, color=colour, label=label)
    ax.set(ylabel="Proved optimal (%)", xlabel="Tasks", xticks=share.index, ylim=(0, 100))
    figure.legend(loc="outside lower center")
