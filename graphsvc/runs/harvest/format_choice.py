"""Which format a repository is harvested in, where nobody has declared one."""

from graphsvc.archive.harvests import HarvestState, Trial
from graphsvc.fetch.sources.provider import Provider

_NOTABLY_BETTER = 1.1  # a change of format replaces every record, so it has to be worth that


def choose(state: HarvestState, provider: Provider, sets: tuple[str, ...]) -> str:
    """The prefix to harvest. A choice is final once a trial saw records and no format failed."""
    is_offered = state.prefix in provider.readable()
    is_final = any(t.tried for t in state.trials) and not any(t.failure for t in state.trials)
    is_under_way = bool(state.sweep and state.trials)
    if is_offered and (is_final or is_under_way or state.given_up):
        return state.prefix
    state.trials, state.given_up = provider.try_formats(sets), {}
    best = state.trials[0]
    current = _current(state)
    return current.prefix if current and state.plan and _stays(current, best) else best.prefix


def _current(state: HarvestState) -> Trial | None:
    return next((trial for trial in state.trials if trial.prefix == state.prefix), None)


def _stays(current: Trial, best: Trial) -> bool:
    """Whether to keep the harvested format. A CRIS's format may identify records differently."""
    if current.failure or not best.is_fit:
        return True
    if not current.is_fit or current.share < best.share:
        return False
    return best.is_in_sets or best.score < current.score * _NOTABLY_BETTER


def fall_back(state: HarvestState, refused: int, arrived: int) -> bool:
    """If most records were refused, change to the next format that promises more usable ones."""
    current = _current(state)
    if current is None or refused * 2 <= arrived:
        return False
    usable = current.share * (1 - refused / arrived)
    for trial in state.trials:
        is_new = trial is not current and trial.prefix not in state.given_up
        if is_new and trial.is_fit and trial.share * (1 - trial.refused / trial.tried) > usable:
            state.given_up[state.prefix] = f"{refused} of its {arrived} records were refused"
            state.prefix = trial.prefix
            return True
    return False


def explanation(state: HarvestState) -> str:
    others = [_outcome(trial, state) for trial in state.trials if trial.prefix != state.prefix]
    return f"{state.prefix} was chosen over {', '.join(others)}" if others else ""


def fallbacks(state: HarvestState) -> list[str]:
    return [
        f"fell back from {prefix} to {state.prefix}, as {reason}"
        for prefix, reason in state.given_up.items()
    ]


def _outcome(trial: Trial, state: HarvestState) -> str:
    if trial.prefix in state.given_up:
        return f"{trial.prefix} (given up)"
    if trial.failure:
        return f"{trial.prefix} (could not be fetched)"
    if not trial.tried:
        return f"{trial.prefix} (no records)"
    if trial.refused:
        return f"{trial.prefix} ({trial.refused} of {trial.tried} records refused)"
    return f"{trial.prefix} ({trial.share:.0%} of the records)" if trial.share < 1 else trial.prefix
