"""What a column that gives no time, temperature or value is about, as its title says."""

import re
from enum import Enum, auto
from functools import lru_cache

from ovenroom.files.results import words
from ovenroom.files.results.measures import name_and_unit
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets import headers


class Topic(Enum):
    NAME = auto()  # of a specimen
    REMARK = auto()
    OUTCOME = auto()  # what the test showed, besides the value
    RECORD = auto()  # who, when, which batch: these may differ within one material's test
    THICKNESS = auto()
    SIZE = auto()
    VARIANT = auto()  # what was aged, or in what: two of these are two tests
    UNKNOWN = auto()


_REMARK = re.compile(
    r"\b(notes?|comments?|remarks?|observa\w+|flags?|qualifier|\w*merkung(en)?|kommentare?"
    r"|hinweise?|notiz|remarques?|commentaires?|comentarios?|notas?|poznamk\w+|uwagi|opmerking\w*"
    r"|примечани\w+|комментари\w+)\b|備考|备注|コメント|비고"
)
_OUTCOME = re.compile(
    r"\b(fail\w*|break|fracture|bruch\w*|versagen\w*|rupture|rotura|results?|verdict|pass\w*"
    r"|status|valid|appearance|rank|ergebnis|befund|bewertung)\b"
)
_RECORD = re.compile(
    r"\b(batch|lot|lote|lotto|charge|los|operator|operateur|technician|tester|tested by|prufer"
    r"|bediener|date|datum|fecha|oven|ofen|chamber|shelf|machine|maschine|cavity|plaque|sheet"
    r"|run|file|partia|партия)\b|批|ロット"
)
_VARIANT = re.compile(
    r"((test|ageing|aging|exposure|specimen|sample|base|pruf|lager|alterungs) ?)?"
    r"(materials?|grade|compound|formulation|recipe|resin|polymer|product|blend|variant"
    r"|medium|atmosphere|environment|fluid|gas|orientation|direction|werkstoff|mischung|rezeptur"
    r"|produkt|sorte|variante|atmosphare|umgebung|richtung|matiere|materiau|melange|milieu"
    r"|produit|materiale|mescola|compuesto|ambiente|atmosfera|материал|марка|среда|材料|材質|材质"
    r"|牌号|介质|雰囲気)( (id|no|nr|name|code|type|grade|number))?"
)
THICKNESS = re.compile(
    r"(specimen |sample |nominal |wall |proben|nenn|wand)?"
    r"(thickness|dicke|epaisseur|espesor|spessore|толщина|厚度|厚さ)\b"
)


@lru_cache(maxsize=1024)
def topic_of(title: str) -> Topic:
    name = words.plain(name_and_unit(title)[0])
    kind = kind_of(title)
    is_specimen = words.is_specimen_title(title) or headers.meaning(title[:200]).role == "specimen"
    if is_specimen and name != "test":
        return Topic.NAME
    if _VARIANT.fullmatch(name):
        return Topic.VARIANT
    if THICKNESS.match(name):
        return Topic.THICKNESS
    if kind == "size":
        return Topic.SIZE
    if _REMARK.search(name):
        return Topic.REMARK
    if kind or _OUTCOME.search(name) or words.statistic(title):
        return Topic.OUTCOME
    return Topic.RECORD if _RECORD.search(name) else Topic.UNKNOWN
