"""The kinds of draw that the app offers: their files, their menus and their words."""

from collections.abc import Mapping, Sequence
from typing import Literal

from attrs import Factory, frozen

Control = Literal["file", "column", "columns", "choice", "number", "text", "date", "list", "conditions"]


@frozen
class Field:
    """The control for the config key `key`, on the page of `step`. One that is `rare` is folded away until needed.

    `blank` is what a menu calls leaving the key out.
    """

    key: str
    label: str
    control: Control
    help: str = ""
    options: Mapping[str, str] = Factory(dict)
    rare: bool = False
    step: str = "files"
    blank: str = "Automatic"

    @property
    def name(self) -> str:
        """The key without its section, and the control's id."""
        return self.key.rpartition(".")[2]


@frozen
class Kind:
    """The first of `fields` is the main file. `settings` are those that a new draft starts from."""

    name: str
    title: str
    action: str
    about: str
    people: str
    settings: Mapping[str, str]
    fields: Sequence[Field]
    check_step: str

    def on(self, step: str, files: bool = False) -> list[Field]:
        """A step's menus or, with `files`, its uploads."""
        return [each for each in self.fields if each.step == step and (each.control == "file") == files]


_EXTRA = (
    Field("instance.sheet", "Sheet of the workbook", "text", "Needed only if it has several tables.", rare=True),
    Field("instance.encoding", "Text encoding", "text", "If accents look wrong, try cp1252 or cp1250.", rare=True),
    Field(
        "instance.tickets",
        "Ids in the public record",
        "choice",
        options={"true": "Always replace them with ticket numbers", "false": "Publish them as they are"},
        rare=True,
        blank="Replace personal ids with ticket numbers",
    ),
)
_REPEATS = Field(
    "instance.repeats",
    "If someone answered twice",
    "choice",
    options={"last": "Use their last answer", "first": "Use their first answer", "refuse": "Stop, and let me mend it"},
    blank="Tell me",
)
_SEATS = Field("instance.size", "Number of seats", "number", "How many people will be on the panel.", step="check")
_SLACK = Field(
    "instance.slack",
    "Leeway for shares",
    "number",
    "Extra seats allowed either side of each share.",
    rare=True,
    step="check",
)


def _method(priors: Mapping[str, str], mechanisms: Mapping[str, str]) -> tuple[Field, ...]:
    tolerance = "For the balanced list: how far from the fair lottery it may take anyone. 0 allows no loss."
    return (
        Field("prior", "The fair lottery", "choice", options=priors, step="balance", blank="The usual one"),
        Field("mechanism", "What heads gives", "choice", options=mechanisms, step="balance", blank="The usual one"),
        Field("mechanism.tolerance", "Tolerance", "text", tolerance, step="balance"),
    )


def _bids(person: str, item: str) -> tuple[Field, ...]:
    """The menus that reviewers and places share."""
    layouts = {
        "google": "Google Forms",
        "microsoft": "Microsoft Forms",
        "moodle": "Moodle",
        "hotcrp": "HotCRP",
        "easychair": "EasyChair",
        "openreview": "OpenReview",
        "cmt": "CMT",
        "long": f"A row for each {person} and {item}",
        "wide": f"A grid, with a column for each {item}",
        "choices": "A column for each choice",
    }
    scores = {"ranks": "Ranks (1 is the favourite)", "ratings": "Ratings (higher is better)"}
    unlisted = {"never": "Never"}
    return (
        Field("instance.scores", "Ranks or ratings", "choice", "What the numbers in the file mean.", scores),
        Field("instance.agent_column", f"Column that identifies the {person}", "column"),
        Field("instance.layout", "Kind of file", "choice", options=layouts),
        _REPEATS,
        Field(
            "instance.unlisted",
            f"Give someone a {item} that they did not list",
            "choice",
            "",
            unlisted,
            blank="If need be",
        ),
        Field("instance.item_column", f"Column that names the {item}", "column", rare=True),
        Field("instance.score_column", "Column of the scores", "column", rare=True),
        Field("instance.ignore", "Columns to ignore", "columns", rare=True),
        Field("instance.header", "First row", "choice", "", {"true": "Is a header", "false": "Is data"}, rare=True),
        Field("instance.words", "What words mean", "list", "As in: keen:1, maybe:0.5, no:conflict", rare=True),
        *_EXTRA,
        Field("instance.loads", f"Limits for each {person}", "file", f"Each {person} and their maximum.", rare=True),
        Field("instance.agents", f"List of all {person}s", "file", "With those who did not answer.", rare=True),
        Field("instance.items", f"List of all {item}s", "file", "With those that nobody chose.", rare=True),
        Field("instance.affinity", "Affinity scores", "file", "Computed scores to add to the bids.", rare=True),
        Field("instance.keep", "Assignment to keep", "file", "Pairs from an earlier draw that must stay.", rare=True),
        Field("instance.constraints", "Constraints", "file", "Pairs with -1 for never and 1 for must.", rare=True),
    )


_HEADS = {"balanced": "A balanced list, which makes no favourites", "optimal": "The one best assignment"}
_TURNS = {"serial_dictatorship": "One random order of choosing", "round_robin": "Taking turns, in random order"}
_PANEL_METHOD = _method(
    {"leximin": "The lowest chance as high as possible", "nash": "The product of the chances as high as possible"},
    {"balanced": "A balanced list, which makes no favourites", "medoids": "The one most representative panel"},
)

ASSEMBLY = Kind(
    "assembly",
    "Citizens’ assembly",
    "Start an assembly",
    "Choose a panel from your volunteers that meets your targets and gives everyone a fair chance.",
    "volunteers",
    {"experiment": "assembly"},
    (
        Field("instance.people", "Volunteers", "file", "Your sign-up list: a header row, then one row a person."),
        Field("instance.quotas", "Targets", "file", "Quotas, as seats or shares. Or type them in at step 2."),
        Field("instance.id_column", "Id column", "column", "What tells one volunteer from another."),
        _REPEATS,
        Field("instance.household", "Household", "columns", "Only one person is seated of those who match on these."),
        Field("instance.eligible", "Eligibility", "conditions", "With no condition, everyone can be drawn."),
        Field(
            "instance.features",
            "Characteristics to represent",
            "columns",
            "These are published for each ticket, without names.",
            rare=True,
        ),
        Field("instance.categorical", "Numbers that are really labels", "columns", "Such as ward numbers.", rare=True),
        Field("instance.age_on", "Day on which ages are taken", "date", "For birth dates.", rare=True),
        Field(
            "instance.date_order",
            "Order of birth dates",
            "choice",
            options={"dmy": "Day, month, year", "mdy": "Month, day, year"},
            rare=True,
        ),
        Field(
            "instance.represent",
            "Whom the panel should resemble",
            "choice",
            options={"pool": "Those who volunteered"},
            rare=True,
            blank="The population, as the targets describe it",
        ),
        Field("instance.columns", "Column names", "list", "For a file with no header: id, gender, age", rare=True),
        *_EXTRA,
        _SEATS,
        _SLACK,
        *_PANEL_METHOD,
    ),
    "Targets",
)
REVIEWERS = Kind(
    "reviewers",
    "Reviewers for papers",
    "Assign reviewers",
    "Assign papers from your committee’s bids, and take the result back to your conference system.",
    "reviewers",
    {"experiment": "reviewers"},
    (
        Field("instance.bids", "Bids", "file", "As exported by HotCRP, EasyChair, OpenReview or CMT, or a table."),
        Field("instance.conflicts", "Conflicts", "file", "Pairs that must never be made, if the bids lack them."),
        *_bids("reviewer", "paper"),
        Field("instance.capacities", "Reviews for each paper", "file", "If they differ by paper.", rare=True),
        Field("instance.per_item", "Reviewers per paper", "number", "3, if left blank.", step="check"),
        Field("instance.min_load", "Fewest papers per reviewer", "number", "Blank shares them evenly.", step="check"),
        Field("instance.max_load", "Most papers per reviewer", "number", "Blank shares them evenly.", step="check"),
        *_method(_TURNS | {"capped": "The best total, with a cap on each pair’s chance"}, _HEADS),
    ),
    "Check",
)
PLACES = Kind(
    "places",
    "Places on a course",
    "Allocate places",
    "Share out projects, seminars or placements by students’ choices, with nobody favoured.",
    "students",
    {"experiment": "places", "mechanism": "balanced"},
    (
        Field(
            "instance.bids", "Choices", "file", "As exported by Google Forms, Microsoft Forms or Moodle, or a table."
        ),
        Field("instance.capacities", "Capacities", "file", "How many each place takes. Or type them in at step 2."),
        *_bids("student", "place"),
        Field("instance.groups", "Limits for supervisors", "file", "Each group and its capacity.", rare=True),
        Field("instance.conflicts", "Conflicts", "file", "Pairs that must never be made.", rare=True),
        Field(
            "instance.per_item",
            "Students per place",
            "number",
            "For places with no capacity of their own. 1, if left blank.",
            step="check",
        ),
        Field("instance.min_load", "Fewest places per student", "number", "0 lets some go without.", {}, True, "check"),
        Field("instance.max_load", "Most places per student", "number", "1, if left blank.", {}, True, "check"),
        *_method(_TURNS, _HEADS),
    ),
    "Check",
)
ROUND = Kind(
    "round",
    "Replacements",
    "",
    "",
    "volunteers",
    {},
    (
        Field("instance.declined", "Call sheet", "file", "Ids or e-mail addresses, with a column of answers."),
        Field("instance.quotas", "Targets", "file", step="check"),
        Field("instance.status_column", "Column of the answers", "column", rare=True, step="check"),
        Field("instance.statuses", "What other answers mean", "list", "As in: abroad:declined", {}, True, "check"),
        Field("instance.size", "Number of seats", "number", "Blank keeps the panel’s size.", {}, True, "check"),
        _SLACK,
        *_PANEL_METHOD,
    ),
    "Targets",
)
KINDS = {kind.name: kind for kind in (ASSEMBLY, REVIEWERS, PLACES)}

TITLE = Field("about.title", "Name of the draw", "text", "Shown to the public.", step="start")
ORGANISER = Field("about.organiser", "Organiser", "text", "Who is running it.", step="start")
