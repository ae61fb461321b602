"""Generated inputs of any size. Run as a script, it writes the package's bundled examples again."""

import csv
import math
import random
from pathlib import Path

# Each value's share of the population, and how much likelier such people are to volunteer.
POPULATION = {
    "gender": {"female": (0.51, 1.0), "male": (0.49, 1.15)},
    "age": {"16-29": (0.22, 0.6), "30-44": (0.25, 0.9), "45-59": (0.25, 1.2), "60+": (0.28, 1.3)},
    "education": {"school": (0.35, 0.55), "college": (0.33, 1.0), "degree": (0.32, 1.6)},
    "area": {"city": (0.4, 1.2), "town": (0.37, 1.0), "rural": (0.23, 0.8)},
}
LARGER_POPULATION = POPULATION | {
    "ethnicity": {"majority": (0.84, 1.0), "minority": (0.16, 0.7)},
    "concern": {"very": (0.45, 1.7), "fairly": (0.35, 0.9), "slightly": (0.14, 0.5), "not": (0.06, 0.4)},
    "region": {f"region {number}": (1 / 12, 0.7 + number / 20) for number in range(1, 13)},
}


def write(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([header] if header else [])
        writer.writerows(rows)
    return path


def _ranges(groups, seats, exact):
    """Each value's least and most seats: 5% either side of its share, or one number by largest remainders."""
    shares = {value: share for value, (share, _) in groups.items()}
    if not exact:
        return {value: (math.floor(0.95 * s * seats), math.ceil(1.05 * s * seats)) for value, s in shares.items()}
    whole = {value: math.floor(share * seats + 1e-9) for value, share in shares.items()}
    for value in sorted(whole, key=lambda value: whole[value] - shares[value] * seats)[: seats - sum(whole.values())]:
        whole[value] += 1
    return {value: (count, count) for value, count in whole.items()}


def pool(folder, people, seats, population=POPULATION, seed=1, exact=False):
    """Volunteers with self-selection bias, about one in six sharing an address; and quotas for the population."""
    rng, rows, home = random.Random(seed), [], 0
    for number in range(1, people + 1):
        home += number == 1 or rng.random() > 0.09
        values = [
            rng.choices(list(groups), [share * keenness for share, keenness in groups.values()])[0]
            for groups in population.values()
        ]
        contact = [f"Volunteer {number}", f"volunteer{number}@example.org"]
        rows.append([f"V{number:03}", *contact, f"{home} Example Road", f"EX{1 + home // 40}", *values])
    quotas = [
        [feature, value, *bounds]
        for feature, groups in population.items()
        for value, bounds in _ranges(groups, seats, exact).items()
    ]
    return (
        write(folder / "volunteers.csv", ["id", "name", "email", "address", "postcode", *population], rows),
        write(folder / "quotas.csv", ["feature", "value", "min", "max"], quotas),
    )


def addresses(folder, count, seed=1):
    """An address list as a postal file has it: a reference, a street address, a town and a postcode."""
    references = random.Random(seed).sample(range(10**11), count)
    rows = (
        [
            10**11 + reference,
            f"{at % 80 + 1} Street {at // 80}",
            f"Town {at // 20_000}",
            f"ZZ{at // 4000} {at // 40 % 100}AB",
        ]
        for at, reference in enumerate(references)
    )
    return write(folder / "addresses.csv", ["id", "address", "town", "postcode"], rows)


def reviewer_bids(folder, reviewers, papers, seed=1):
    """Bids follow topics, and some papers are popular."""
    rng, rows = random.Random(seed), []
    appeal = [rng.random() ** 2 for _ in range(papers)]
    for reviewer in range(reviewers):
        for paper in range(papers):
            interest = (0.05 + 0.3 * appeal[paper]) * (3 if paper % 5 == reviewer % 5 else 0.6) * min(1, 100 / papers)
            bid = rng.choices(["yes", "maybe", "conflict", ""], [interest / 2, interest, 0.015, 1])[0]
            rows += [[f"R{reviewer + 1:02}", f"P{paper + 1:02}", bid]] if bid else []
    return write(folder / "reviewer_bids.csv", ["reviewer", "paper", "bid"], rows)


def affinity_scores(folder, reviewers, papers, each, seed=1):
    """OpenReview's headerless form, with `each` scores for every paper."""
    rng = random.Random(seed)
    rows = (
        [f"p{paper}", f"r{reviewer}", f"{rng.random():.4f}"]
        for paper in range(papers)
        for reviewer in rng.sample(range(reviewers), each)
    )
    return write(folder / "scores.csv", None, rows)


def goods(folder, agents, count, seed=1):
    rng = random.Random(seed)
    rows = [[f"A{agent + 1:03}", *(f"{rng.random():.6f}" for _ in range(count))] for agent in range(agents)]
    return write(folder / "goods.csv", ["agent", *(f"G{good + 1}" for good in range(count))], rows)


def projects(folder, students, count, seed=1):
    rng, names = random.Random(seed), [f"Project {number + 1}" for number in range(count)]
    appeal = [0.2 + rng.random() ** 2 for _ in names]
    rows = [
        [f"S{student + 1:02}", *sorted(names, key=lambda name: rng.expovariate(appeal[names.index(name)]))[:4]]
        for student in range(students)
    ]
    places = [[name, math.ceil(students / count) + number % 2] for number, name in enumerate(names)]
    return (
        write(folder / "project_choices.csv", ["student", *(f"choice {rank}" for rank in range(1, 5))], rows),
        write(folder / "project_capacities.csv", ["project", "capacity"], places),
    )


def lottery(folder, solutions, seed=1):
    rng = random.Random(seed)
    rows = [[f"Site {number + 1}", rng.randrange(10, 100), 1 / solutions] for number in range(solutions)]
    return write(folder / "lottery.csv", ["solution", "value", "probability"], rows)


if __name__ == "__main__":
    examples = Path(__file__).parents[1] / "src" / "fwi" / "examples"
    pool(examples, 240, 24)
    reviewer_bids(examples, 25, 60)
    goods(examples, 100, 5)
    projects(examples, 48, 12)
    lottery(examples, 8)
