"""Pipe materials and fittings by name. docs/methods.md gives the sources."""

from typing import NamedTuple

from labreport._language.text import Label, say
from labreport._model.declarations import Choice, Field
from labreport._reading.readings import Readings

_PIPE = "(cso|csovek|pipe|tube|tubing)?"
_ARTICLE, _MOODY, _CRANE = "Gergely (2015)", "Moody (1944)", "Crane TP-410"
_WHITE = "White, Fluid Mechanics"


class Listed(NamedTuple):
    choice: Choice
    value: float
    source: str


def _material(key: str, hu: str, en: str, pattern: str, millimetres: float, source: str) -> Listed:
    return Listed(Choice(key, Label(hu, en), f"({pattern}){_PIPE}"), millimetres / 1000, source)


def _fitting(key: str, hu: str, en: str, pattern: str, ratio: float) -> Listed:
    return Listed(Choice(key, Label(hu, en), pattern), ratio, _CRANE)


def _by_key(*items: Listed) -> dict[str, Listed]:
    return {item.choice.key: item for item in items}


# The absolute roughness in m.
MATERIALS = _by_key(
    _material("smooth", "hidraulikailag sima", "hydraulically smooth", "sima|smooth", 0, ""),
    _material("copper", "réz", "copper", "(voros)?rez|copper", 0.0015, _ARTICLE),
    _material(
        "plastic", "műanyag", "plastic", "muanyag|plastic|pvc|pe|hdpe|pp|polietilen|polyethylene", 0.007, _ARTICLE
    ),
    _material(
        "multilayer", "többrétegű", "multilayer", "(tobb|ot)retegu|multilayer|pex|terhalositott", 0.007, _ARTICLE
    ),
    _material(
        "seamless-steel", "varrat nélküli acél", "seamless steel", "varratnelkuliacel|seamlesssteel", 0.06, _ARTICLE
    ),
    _material(
        "drawn",
        "húzott cső",
        "drawn tubing",
        "huzott(acel)?|drawn(steel)?|sargarez|brass|uveg|glass|olom|lead|alumini?um",
        0.0015,
        _MOODY,
    ),
    _material(
        "steel",
        "acél",
        "commercial steel",
        "(kereskedelmi|szen)?acel|(commercial|carbon)?steel|kovacsoltvas|wroughtiron",
        0.046,
        _MOODY,
    ),
    _material(
        "asphalted-iron", "aszfaltozott öntöttvas", "asphalted cast iron", "bitumenezettontottvas", 0.122, _MOODY
    ),
    _material(
        "galvanised",
        "horganyzott acél",
        "galvanised steel",
        "horganyzott(acel|vas)?|galvani[sz]ed(steel|iron)?",
        0.152,
        _MOODY,
    ),
    _material("cast-iron", "öntöttvas", "cast iron", "ontottvas|castiron", 0.259, _MOODY),
    _material("concrete", "beton", "concrete", "beton|concrete", 0.305, _MOODY),
    _material(
        "stainless",
        "rozsdamentes acél",
        "stainless steel",
        "(rozsdamentes|savallo|korrozioallo)(acel)?|inox|stainless(steel)?",
        0.002,
        _WHITE,
    ),
    _material("sheet-steel", "acéllemez", "sheet steel", "(acel)?lemez|sheet(metal|steel)", 0.05, _WHITE),
    _material("rusted-steel", "rozsdás acél", "rusted steel", "rozsdas(acel)?|rust(ed|y)(steel)?", 2.0, _WHITE),
    _material("rubber", "gumi", "rubber", "gumi(tomlo)?|rubber(hose)?", 0.01, _WHITE),
    _material("wood", "fa", "wood stave", "fa|wood(stave)?", 0.5, _WHITE),
    _material(
        "asbestos-cement", "azbesztcement", "asbestos cement", "azbesztcement|eternit|asbestoscement", 0.1, "Idelchik"
    ),
    _material("riveted-steel", "szegecselt acél", "riveted steel", "szegecseltacel|rivetedsteel", 0.914, _MOODY),
)

_90 = "(90(os|fokos|deg(ree)?)?)?"
# The equivalent length in diameters; valves are fully open.
FITTINGS = _by_key(
    _fitting("elbow", "90°-os könyök", "90° elbow", f"{_90}(standard|szabvanyos)?(konyok(idom)?|elbows?){_90}", 30),
    _fitting("elbow-45", "45°-os könyök", "45° elbow", "45(os|fokos|deg(ree)?)?(konyok|elbows?)|(konyok|elbow)45", 16),
    _fitting(
        "bend", "90°-os csőív", "90° long-radius bend", f"{_90}((cso)?iv|(longradius)?bends?|longradiuselbow){_90}", 14
    ),
    _fitting(
        "return-bend",
        "180°-os fordító",
        "180° return bend",
        "(180(os)?)?(fordito|returnbend)|180(os)?(iv|konyok|bend)",
        50,
    ),
    _fitting("tee-run", "T-idom, átmenő ág", "tee, through run", "tidomatmeno|tee(run|through)", 20),
    _fitting("tee-branch", "T-idom, leágazás", "tee, through branch", "tidom(el|le)agaz(as|o)|teebranch", 60),
    _fitting("gate-valve", "tolózár", "gate valve", "(nyitott)?tolozar|gatevalves?", 8),
    _fitting("globe-valve", "átmeneti szelep", "globe valve", "(egyenes|elzaro|atmeno)szelep|globevalves?", 340),
    _fitting("angle-valve", "sarokszelep", "angle valve", "", 150),
    _fitting("ball-valve", "golyóscsap", "ball valve", "gombcsap|ballvalves?", 3),
    _fitting("plug-valve", "kúpos csap", "plug valve", "", 18),
    _fitting("butterfly-valve", "pillangószelep", "butterfly valve", "", 45),
    _fitting("swing-check", "visszacsapó csappantyú", "swing check valve", "csappantyu", 100),
    _fitting("lift-check", "visszacsapó szelep", "lift check valve", "", 600),
    _fitting("foot-valve", "lábszelep szűrővel", "foot valve with strainer", "labszelep|footvalve", 420),
)
FITTING_CHOICES = tuple(item.choice for item in FITTINGS.values())

MATERIAL = Field(
    "material",
    Label("Anyag", "Material"),
    type="choice",
    hu="(cso|csovezetek)?anyaga?",
    en="(pipe|tube)material",
    choices=tuple(item.choice for item in MATERIALS.values()),
)
COUNT = Field(
    "count",
    Label("Darab", "Count"),
    type="whole",
    hu="db|darabszam|mennyiseg",
    en="number|quantity|qty|pcs|pieces",
    symbols="n",
    sign="not negative",
)
LOSS_COEFFICIENT = Field(
    "zeta",
    Label("Veszteségtényező", "Loss coefficient"),
    "ζ",
    hu="ellenallastenyezo",
    symbols="K dzeta xi",
    sign="not negative",
    usual=(0, 1000),
)
EQUIVALENT_LENGTH = Field(
    "le",
    Label("Egyenértékű csőhossz", "Equivalent length"),
    "l_e",
    "m",
    hu="egyenertekuhossz",
    symbols="L_eq",
    sign="not negative",
)


def material_roughness(readings: Readings, material: str) -> float:
    listed = MATERIALS[material]
    if listed.value:
        readings.assume(
            say(
                "Roughness of {name}: k = {k} mm, from {source}.",
                name=listed.choice.label,
                k=listed.value * 1000,
                source=listed.source,
            )
        )
    return listed.value
