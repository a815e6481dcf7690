"""The names of generated things. People are colours and birds, so that nobody takes them for real."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Discipline = Literal["science", "numbers", "letters", "society", "arts"]


class Subject(NamedTuple):
    code: str
    name: str
    field: Discipline
    # Parted by semicolons.
    topics: str


# Subject n belongs to school n, counted round, so these follow the order of SCHOOLS.
SUBJECTS = (
    Subject("BIOL", "Biology", "science", "Cell Biology;Genetics;Ecology;Evolution;Microbiology;Botany"),
    Subject("ENGL", "English", "letters", "Shakespeare;The Novel;Modern Poetry;Rhetoric;Creative Writing"),
    Subject("ECON", "Economics", "society", "Microeconomics;Macroeconomics;Public Finance;World Trade"),
    Subject("MATH", "Mathematics", "numbers", "Calculus;Linear Algebra;Probability;Real Analysis;Topology"),
    Subject("MUSC", "Music", "arts", "Music Theory;Composition;Chamber Music;Jazz;Conducting;Opera"),
    Subject("PSYC", "Psychology", "society", "Cognition;Child Development;Perception;Memory;Personality"),
    Subject("CHEM", "Chemistry", "science", "Organic Chemistry;Biochemistry;Spectroscopy;Polymers;Kinetics"),
    Subject("ARTS", "Studio Art", "arts", "Drawing;Painting;Sculpture;Printmaking;Photography;Ceramics"),
    Subject("HIST", "History", "letters", "Ancient Rome;Medieval Europe;Modern China;The Cold War;Empires"),
    Subject("CSCI", "Computer Science", "numbers", "Programming;Algorithms;Databases;Networks;Compilers"),
    Subject("PHIL", "Philosophy", "letters", "Ethics;Logic;Metaphysics;Aesthetics;Philosophy of Mind"),
    Subject("POLS", "Politics", "society", "Political Theory;Elections;Diplomacy;Public Policy;Federalism"),
    Subject("PHYS", "Physics", "science", "Mechanics;Electromagnetism;Optics;Thermodynamics;Relativity"),
    Subject("THTR", "Theater", "arts", "Acting;Directing;Stage Design;Playwriting;Improvisation"),
    Subject("SOCI", "Sociology", "society", "Social Theory;Cities;Inequality;Migration;Survey Methods"),
)
SCHOOLS = (("SCI", "School of Sciences"), ("HUM", "School of Humanities"), ("SOC", "School of Society"))
BUILDINGS = ("Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Juniper", "Larch")
SPORTS = ("soccer", "rowing", "track", "swimming")
TITLES_BY_LEVEL = {
    1: ("Foundations of {}", "Exploring {}"),
    2: ("{}", "Methods in {}"),
    3: ("Topics in {}", "Studies in {}"),
    4: ("Advanced Topics in {}", "Research in {}"),
}
_COLOURS = (
    "Amber",
    "Azure",
    "Coral",
    "Crimson",
    "Indigo",
    "Ivory",
    "Jade",
    "Ochre",
    "Russet",
    "Teal",
    "Umber",
)
_BIRDS = ("Avocet", "Bittern", "Curlew", "Egret", "Grebe", "Heron", "Ibis", "Kestrel", "Oriole", "Osprey")


def numbered(words: Sequence[str], index: int, gap: str = " ") -> str:
    """The words in turn, and then again with 2 after each, and so on."""
    lap, place = divmod(index, len(words))
    return f"{words[place]}{gap}{lap + 1}" if lap else words[place]


def professor_name(index: int) -> str:
    lap = index // (len(_COLOURS) * len(_BIRDS))
    name = f"{_COLOURS[index % len(_COLOURS)]} {_BIRDS[index % len(_BIRDS)]}"
    return f"Prof. {name} {lap + 1}" if lap else f"Prof. {name}"
