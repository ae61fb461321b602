"""What of an assignment's names stays out of the log, and how it is kept in private/."""

from collections.abc import Sequence

from attrs import evolve, frozen

from fwi.assignments.files.gathering import Gathered
from fwi.assignments.files.outputs import EMAIL_COLUMN, NAME_COLUMN
from fwi.assignments.instance import AssignmentInstance
from fwi.tables.privacy import Tickets, has_contact_details, look_like_names, public_ids
from fwi.tables.reading import Reading, Roster
from fwi.tables.spreadsheet import csv_bytes
from fwi.tables.table import Context

GROUPS_FILE = "private/groups.csv"


@frozen
class RealNames:
    """A reading's `detail`: the agents' own ids, in the instance's order."""

    agents: Sequence[str]


def published(instance: AssignmentInstance, found: Gathered, tickets: Tickets, context: Context) -> Reading:
    """With tickets for personal ids. The roster's last column is the real id; a name and an address may precede it."""
    agents, header = list(instance.ids), found.bids.agent_header or found.agents.noun
    details = {NAME_COLUMN: found.agents.labels, EMAIL_COLUMN: found.agents.emails}
    known = {name: of for name, of in details.items() if any(of.get(agent, agent) != agent for agent in agents)}
    rows = [[*(of.get(agent, "") for of in known.values()), agent] for agent in agents]
    # A column that is called "ticket" would be taken for an earlier run's.
    own = header if header.casefold() not in ("ticket", *details) else found.agents.noun
    ids, roster = public_ids(agents, header, Roster([*known, own], rows), tickets, context)
    groups = instance.group_names
    if groups and tickets != "false" and (tickets == "true" or has_contact_details(groups) or look_like_names(groups)):
        numbers = tuple(f"group {number + 1}" for number in range(len(groups)))
        context.files[GROUPS_FILE] = csv_bytes(["group", "name"], zip(numbers, groups, strict=True))
        context.notes.append(f"The groups' names stay out of the log, which numbers them. The key is {GROUPS_FILE}.")
        groups = numbers
    kept = roster if roster.own_ids or known else None
    return context.reading(evolve(instance, ids=ids, group_names=groups), kept, RealNames(agents))
