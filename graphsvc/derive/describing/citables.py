"""A deposit as references are matched with it."""

from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.works import Work
from graphsvc.derive.linking.references import Citable
from graphsvc.derive.linking.work_features import plain_number


def citable_of(deposit: Deposit) -> Citable:
    volume, _, page, _ = (plain_number(part.value) for part in Work([deposit]).numbering)
    return Citable(
        deposit.work,
        deposit.title.value,
        deposit.families,
        deposit.year or 0,
        tuple(sorted({*deposit.keys, *(key for added in deposit.additions for key in added.keys)})),
        volume,
        page,
        deposit.is_early,
        any(added.is_counted for added in deposit.additions),
    )
