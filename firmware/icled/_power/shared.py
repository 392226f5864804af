"""A view's power budget, which belongs to its strips and outlives the view."""

from micropython import const

from .groups import Group

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import Budget
    from .groups import Batch


class SharedGroup(Group):
    def has_exactly(self, outlets: Batch) -> bool:
        """A closed strip counts for neither side, so that a budget can always be ended."""
        return all([outlet.pixels.closed for outlet in set(self.outlets) ^ set(outlets)])


def _shared_budgets(outlets: Batch) -> list[tuple[SharedGroup, Budget]]:
    groups = {group for outlet in outlets for group in outlet.groups}
    return [(each, each.budget) for each in groups if isinstance(each, SharedGroup) and each.budget]


def max_milliamps_of(outlets: Batch) -> float | None:
    for group, budget in _shared_budgets(outlets):
        if group.has_exactly(outlets):
            return budget.max_milliamps
    return None


def share(outlets: Batch, max_milliamps: float | None) -> None:
    """Gives a view's strips one budget, or changes or ends the one that they have."""
    for group, budget in _shared_budgets(outlets):
        if not group.has_exactly(outlets):
            raise ValueError(
                "some of these strips share a budget of %g mA among %d strips: change it, or end "
                "it with None, through a View of exactly those"
                % (budget.max_milliamps, len(group.outlets))
            )
        group.change(max_milliamps)
        return
    if max_milliamps is not None:
        for outlet in outlets:
            outlet.check_open()
            if outlet.broadcasts:
                raise ValueError("a broadcast cannot share a budget: use its Bus's max_milliamps")
        if not outlets:
            raise ValueError("this view has only gaps, so it can have no budget")
        ordered = sorted(outlets, key=lambda each: (each.line.gpio, each.line.senders.index(each)))
        SharedGroup(ordered).change(max_milliamps)
