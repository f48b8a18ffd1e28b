"""How each key of a programme file is shown on the page. A new key is one line here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ovenroom.settings.programme import MOST_SERIES
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, OF_THE_ITEM
from ovenroom.web.forms.model import Choice


class Kind(Enum):
    LINE = auto()
    TEXT = auto()
    NUMBER = auto()
    WHOLE = auto()
    NUMBERS = auto()
    END_POINTS = auto()
    DAY = auto()
    CHOICE = auto()
    YES_OR_NO = auto()
    CHAMBER = auto()


@dataclass(frozen=True)
class Key:
    name: str
    label: str
    kind: Kind = Kind.LINE
    hint: str = ""
    usual: str = ""
    folded: str = ""
    choices: Sequence[Choice] = ()
    is_revisable: bool = False
    is_for_control: bool = False


@dataclass(frozen=True)
class Part:
    """A section of the file, and what one of its rows is called. The file's top has no `name`."""

    name: str
    noun: str
    keys: Sequence[Key]
    fewest: int = 1
    most: int = 1


def _descriptions(
    labels: Mapping[str, str], folded: str, *, control: bool = False, **kinds: Kind
) -> list[Key]:
    """Keys for the report. Each is free text, unless `kinds` says otherwise."""
    return [
        Key(
            name,
            label,
            kinds.get(name, Kind.TEXT),
            folded=folded,
            is_revisable=True,
            is_for_control=control,
        )
        for name, label in labels.items()
    ]


_METHOD = "Method, specimens and procedure"
_MORE = "More about this property"
_SPECIMENS = "Thicknesses and a later loading"
_REPORT = "For the report"
_METHODS = (
    Choice("fixed-time", "Fixed times (IEC 60216-6)"),
    Choice("fixed-temperature", "Fixed temperatures"),
)
_TEMPERATURES = (
    Choice("equivalent", "Those that the groups really received"),
    Choice("nominal", "Those of the plan"),
)
_PROOF = (Choice("", "No"), Choice("yes", "Yes: each specimen passes or fails"))
_INITIAL = (Choice("", "Where they are needed"), Choice("yes", "Yes"), Choice("no", "No"))


def _later(folded: str = "") -> list[Key]:
    return [
        Key("load_on", "Goes in on", Kind.DAY, "if later", folded=folded),
        Key("load_after_hours", "Goes in after", Kind.NUMBER, "h from first loading", "", folded),
    ]


TOP = Part(
    "",
    "programme",
    (
        Key("name", "Name of the programme"),
        Key("method", "Method", Kind.CHOICE, "", "fixed-time", _METHOD, _METHODS),
        Key("specimens", "Specimens in a group", Kind.WHOLE, "", "5", _METHOD),
        Key("index_hours", "Index time", Kind.NUMBER, "h", "20000", _METHOD),
        Key("spare_groups", "Spare groups", Kind.WHOLE, "if not the usual", folded=_METHOD),
        Key("seed", "Seed", Kind.WHOLE, "to repeat a draw of specimens", folded=_METHOD),
        Key(
            "temperatures",
            "Temperatures for the result",
            Kind.CHOICE,
            usual="equivalent",
            folded=_METHOD,
            choices=_TEMPERATURES,
            is_revisable=True,
        ),
        *_descriptions({"procedure": "Procedure and environment"}, _METHOD),
    ),
)
PROPERTIES = Part(
    "properties",
    "property",
    (
        Key("name", "Property"),
        Key("unit", "Unit"),
        Key("end_points", "End-points", Kind.END_POINTS, "50%; 12.5", "50%", is_revisable=True),
        Key("same_specimens_as", "Shares specimens with", hint="a property", folded=_MORE),
        Key("initial_values", "Initial values", Kind.YES_OR_NO, folded=_MORE, choices=_INITIAL),
        Key("proof_test", "Proof test", Kind.YES_OR_NO, "in cycles", "", _MORE, _PROOF),
        *_descriptions({"test_method": "Test method"}, _MORE),
    ),
    most=20,
)
MATERIALS = Part(
    "materials",
    "material",
    (
        Key("name", "Material"),
        Key("expected_ti", "Expected TI", Kind.NUMBER, "°C"),
        Key("expected_hic", "Expected HIC", Kind.NUMBER, "K", "10"),
        Key("ate", "ATE", Kind.NUMBER, "°C", is_for_control=True, is_revisable=True),
        Key("thicknesses", "Thicknesses", Kind.NUMBERS, "mm: 0.8; 3", folded=_SPECIMENS),
        *_later(_SPECIMENS),
        *_descriptions(OF_THE_ITEM, _REPORT, identification=Kind.LINE, received=Kind.DAY),
        *_descriptions(OF_ANY_MATERIAL, _REPORT),
        *_descriptions(OF_THE_CONTROL, _REPORT, control=True),
    ),
    most=MOST_SERIES,
)
ATES = Part(
    "ates",
    "special ATE",
    (
        Key("ate", "Special ATE", Kind.NUMBER, "°C"),
        Key("property", "For the property", hint="or all"),
        Key("thickness", "For the thickness", Kind.NUMBER, "mm, or all"),
    ),
    fewest=0,
    most=100,
)
SCHEDULE = Part(
    "schedule",
    "time",
    (
        Key("hours", "Ageing time", Kind.NUMBER, "h"),
        Key("celsius", "Temperatures", Kind.NUMBERS, "°C: 180; 190"),
        *_later(),
    ),
    fewest=0,
    most=30,
)
CYCLES = Part(
    "cycles",
    "cycle",
    (Key("hours", "Cycle", Kind.NUMBER, "h"), Key("celsius", "Temperature", Kind.NUMBER, "°C")),
    fewest=0,
    most=30,
)
CHAMBERS = Part(
    "chambers",
    "chamber",
    (Key("name", "Chamber", Kind.CHAMBER), Key("celsius", "Used for", Kind.NUMBER, "°C")),
    fewest=0,
    most=100,
)
# The sections that a file has once, and that only the report reads.
_CUSTOMER = {"name": "Customer", "address": "Customer's address", "order": "Customer's order"}
_NOTES = {
    "number": "Report number",
    "tested": "Dates of testing",
    "uncertainty": "Uncertainty of measurement",
    "deviations": "Deviations",
    "opinions": "Opinions and interpretations",
}
SECTIONS = (
    Part(
        "customer",
        "customer",
        _descriptions(_CUSTOMER, "The customer", name=Kind.LINE, order=Kind.LINE),
    ),
    Part("report", "report", _descriptions(_NOTES, "Notes for the report", number=Kind.LINE)),
)
PARTS = (TOP, PROPERTIES, MATERIALS, ATES, SCHEDULE, CYCLES, CHAMBERS, *SECTIONS)
