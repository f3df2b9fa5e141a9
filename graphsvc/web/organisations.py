"""What an organisation's page says of the works that the consortium shares with it."""

from collections import Counter
from typing import NamedTuple

from graphsvc.derive.describing.works import Work
from graphsvc.store.graph.charts import Chart, by_year


class JointWork(NamedTuple):
    """Partners and scholars are paths, each with its number of joint works, the most first."""

    chart: Chart
    partners: list[tuple[str, int]]
    scholars: list[tuple[str, int]]  # registered ones
    others: list[tuple[str, int]]
    funded: int


def joint_work(path: str, works: list[Work], registered: dict[str, list[str]]) -> JointWork:
    """`works` are those that were written at the organisation or that it has funded."""
    joint = [work for work in works if path in work.organisations]
    partners = Counter(f"institution/{id}" for work in joint for id in work.institutions)
    authors = Counter(f"author/{id}" for work in joint for id in work.people)
    return JointWork(
        by_year(work.year for work in joint),
        partners.most_common(),
        [(author, count) for author, count in authors.most_common() if author in registered],
        [(author, count) for author, count in authors.most_common() if author not in registered],
        sum(path in work.funders for work in works),
    )
