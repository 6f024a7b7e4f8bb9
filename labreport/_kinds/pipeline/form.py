"""The pipeline sheet."""

from dataclasses import replace

from labreport._kinds._shared import catalogue
from labreport._kinds._shared import common_fields as common
from labreport._language.text import Label, say
from labreport._model.declarations import Choice, Field, Form, Section, Table

_IN_HU, _OUT_HU = "(belep(es|o|esi)|bemenet(i)?|kezdo(pont)?)", "(kilep(es|o|esi)|kimenet(i)?|kifolyas(i)?|vegpont)"
_TANK = Choice("tank", Label("tartály", "tank"), "reservoir|vessel|(nyitott|zart)tartaly")

ELEMENT_TYPES = (
    Choice(
        "pipe",
        Label("cső", "pipe"),
        "(egyenes)?cso(szakasz|vezetek)?|(leg|viz)?csatorna|(straight)?pipe|tube|duct|channel",
    ),
    Choice("fitting", Label("szerelvény", "fitting"), "(cso)?idom|helyi(veszteseg|ellenallas)|minorloss"),
    Choice(
        "expansion",
        Label("hirtelen bővülés", "expansion"),
        "bovules|bordacarnot(idom)?|bc(idom)?|suddenexpansion|enlargement",
    ),
    Choice("contraction", Label("hirtelen szűkülés", "contraction"), "szukules|kontrakcio|suddencontraction"),
    Choice("diffuser", Label("diffúzor", "diffuser")),
    Choice("nozzle", Label("konfúzor", "nozzle"), "fuvoka|confuser"),
)


def _size(key: str, hu: str, en: str, symbol: str, names_hu: str = "", names_en: str = "") -> Field:
    return Field(key, Label(hu, en), symbol, "mm", hu=names_hu, en=names_en, usual=(0.2, 10_000))


ELEMENTS = Table(
    "elements",
    say("The elements in the order of flow"),
    (
        Field(
            "element",
            Label("Elem", "Element"),
            type="choice",
            hu="(elem)?tipusa?",
            en="(element)?type|component",
            choices=ELEMENT_TYPES + catalogue.FITTING_CHOICES,
        ),
        replace(catalogue.MATERIAL, key="wall"),
        Field(
            "L",
            Label("Hossz", "Length"),
            "L",
            "m",
            hu="(cso)?hossz(usag)?",
            en="pipelength",
            sign="not negative",
            usual=(0, 100_000),
        ),
        replace(
            _size("d", "Átmérő", "Diameter", "d", names_hu="(belso|cso)atmero", names_en="(inner|inside|pipe)diameter"),
            may_ask=True,
        ),
        _size("a", "Szélesség", "Width", "a"),
        _size("b", "Magasság", "Height", "b"),
        _size("d_core", "A belső cső külső átmérője", "Core diameter", "d_i", names_hu="magatmero"),
        Field("area", Label("Keresztmetszet", "Area"), "A", "m²", en="crosssection(alarea)?", usual=(1e-8, 100)),
        common.ROUGHNESS,
        Field("f", Label("Csősúrlódási tényező", "Friction factor"), "λ", symbols="f", usual=(0.004, 2)),
        catalogue.LOSS_COEFFICIENT,
        catalogue.EQUIVALENT_LENGTH,
        Field(
            "eta",
            Label("Hatásfok", "Efficiency"),
            "η",
            "%",
            hu="diffuzorhatasfoka?",
            sign="not negative",
            usual=(5, 100),
        ),
        catalogue.COUNT,
        Field(
            "name",
            Label("Megnevezés", "Fitting name"),
            type="text",
            hu="nev|szerelveny(neve)?",
            en="name|fitting",
            on_blank=False,
        ),
    ),
    needs=("element", "d|a b|area"),
    strict=True,
)

FORM = Form(
    say("Hydraulic calculation of a pipeline"),
    say("Type ? for the unknown. A row's size is the element's outlet size; if empty, the one before holds."),
    (
        Section(
            say("The fluid (for water, its temperature is enough)"),
            (
                common.DENSITY,
                common.KINEMATIC_VISCOSITY,
                common.DYNAMIC_VISCOSITY,
                common.TEMPERATURE,
                replace(common.GRAVITY, prefilled=9.81),
                common.MANOMETER_DENSITY,
            ),
        ),
        Section(
            say("The flow (one of the three) and the two ends"),
            (
                Field(
                    "q",
                    Label("Térfogatáram", "Flow"),
                    "q_V",
                    "m³/h",
                    hu="hozam",
                    en="(volume(tric)?)?flow(rate)?|discharge",
                    symbols="q Q V̇",
                    may_ask=True,
                ),
                Field(
                    "v",
                    Label("Sebesség az első elemben", "Velocity in the first element"),
                    "v_1",
                    "m/s",
                    hu=f"({_IN_HU}|aramlasi|atlag)?sebesseg",
                    en="(inlet|mean|flow)?velocity",
                    symbols="v",
                    may_ask=True,
                    usual=(1e-4, 120),
                ),
                Field(
                    "v_outlet",
                    Label("Kilépő sebesség", "Outlet velocity"),
                    Label("v_ki", "v_out"),
                    "m/s",
                    hu=_OUT_HU + "sebesseg",
                    en="(exit|jet)velocity",
                    usual=(1e-4, 120),
                ),
                Field(
                    "inlet",
                    Label("Belépés", "Inlet"),
                    type="choice",
                    hu=_IN_HU + "(tipusa)?",
                    en="inlettype",
                    choices=(_TANK, ELEMENT_TYPES[0]),
                ),
                Field(
                    "p_inlet",
                    Label("Belépő túlnyomás", "Inlet overpressure"),
                    Label("p_be", "p_in"),
                    "Pa",
                    hu=_IN_HU + "?tulnyomasa?(belepesnel)?|" + _IN_HU + "nyomasa?",
                    en="inlet(gauge)?pressure|overpressure",
                    symbols="p1 p1-p0",
                    sign="any",
                    may_ask=True,
                ),
                Field(
                    "z_inlet",
                    Label("Belépő magasság", "Inlet height"),
                    Label("z_be", "z_in"),
                    "m",
                    hu=_IN_HU + "(magassaga?|szint(je)?)",
                    en="inlet(elevation|level)",
                    symbols="z1",
                    sign="any",
                    may_ask=True,
                ),
                Field(
                    "outlet",
                    Label("Kilépés", "Outlet"),
                    type="choice",
                    hu=_OUT_HU + "(tipusa)?",
                    en="outlettype",
                    choices=(
                        Choice("jet", Label("szabad sugár", "jet"), "sugar|szabad(ba|kifolyas)?|freejet|atmosphere"),
                        _TANK,
                    ),
                ),
                Field(
                    "p_outlet",
                    Label("Kilépő túlnyomás", "Outlet overpressure"),
                    Label("p_ki", "p_out"),
                    "Pa",
                    hu=_OUT_HU + "(tul)?nyomasa?",
                    en="outlet(gauge)?pressure",
                    symbols="p2 p2-p0",
                    sign="any",
                    prefilled=0,
                ),
                Field(
                    "z_outlet",
                    Label("Kilépő magasság", "Outlet height"),
                    Label("z_ki", "z_out"),
                    "m",
                    hu=_OUT_HU + "(magassaga?|szint(je)?)",
                    en="outlet(elevation|level)",
                    symbols="z2",
                    sign="any",
                ),
            ),
        ),
        common.COVER._replace(aside=True),
        Section(
            say("Your result (with its unit)"),
            (
                Field(
                    "answer",
                    Label("Végeredmény", "Answer"),
                    type="text",
                    hu="(sajat)?(eredmeny|valasz|megoldas)",
                    en="(my|your|final)?(answer|result)|solution",
                    answer=True,
                ),
            ),
            aside=True,
        ),
    ),
    (ELEMENTS,),
    signature=("inlet", "outlet", "p_inlet", "z_inlet", "q", "v"),
)
