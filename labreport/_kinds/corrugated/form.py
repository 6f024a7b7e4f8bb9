"""The corrugated-pipe sheet, and the two pipes of the article."""

from dataclasses import replace
from typing import NamedTuple

from labreport._kinds._rig import rig_fields as rig
from labreport._kinds._shared import common_fields as common
from labreport._language.text import Text, Wording
from labreport._model.declarations import Choice, Field, Form, Section, Table
from labreport._model.draft import Draft, rows_of


class Preset(NamedTuple):
    sizes: tuple[float, ...]  # mm, in the order of PROFILE
    a: float
    b: float


PRESETS = {
    "DN16": Preset((15.8, 19.7, 0.3, 4.8, 1.65, 2.4), 5.685e-7, 0.100272),
    "DN20": Preset((19.7, 25.0, 0.3, 6.4, 2.35, 3.2), 2.629e-6, 0.100988),
}
_PIPE_HU = "(hullamosfalu)?(cso|csovezetek)?"


def _size(
    key: str, label: Text, symbol: Wording, hu: str, en: str, usual: tuple[float, float], symbols: str = ""
) -> Field:
    return Field(key, label, symbol, "mm", hu=hu, en=en, usual=usual, symbols=symbols)


PROFILE = (
    _size(
        "d",
        Text("Belső átmérő", "Inner diameter"),
        "d",
        _PIPE_HU + "(legkisebb)?belsoatmero(je)?",
        "(pipe|smallest)?(inside|internal|inner)diameter|bore",
        (3, 3000),
        "d_belső d_H d_i",
    ),
    _size(
        "D",
        Text("Külső átmérő", "Outer diameter"),
        "D",
        _PIPE_HU + "kulsoatmero(je)?",
        "(pipe)?(outside|external|outer)diameter",
        (3, 3000),
        "D_külső D_o",
    ),
    _size("delta", Text("Falvastagság", "Wall thickness"), "δ", "falvastagsaga", "thickness", (0.02, 20)),
    _size(
        "omega", Text("Osztás", "Pitch"), "ω", "hullam(osztas|hossz)", "(wave|corrugation)(pitch|length)", (0.5, 300)
    ),
    _size(
        "epsilon",
        Text("Hullámmagasság", "Wave height"),
        "ε",
        "hullammelyseg",
        "(wave|corrugation)(height|depth)",
        (0.1, 100),
    ),
    _size(
        "sigma",
        Text("Külső hullámprofil-vastagság", "Outer crest width"),
        "σ",
        "(kulso)?hullamprofilvastagsaga?",
        "(outer)?(wave)?(profile|crest|corrugation)(width|thickness)",
        (0.1, 200),
    ),
)

READINGS = Table(
    "readings",
    Text("Mérési adatok", "Readings"),
    (
        common.RUN,
        replace(rig.FLOW, symbol="V̇", unit="l/h", symbols="q Q q_v ?V"),
        rig.head(1),
        rig.head(2),
        replace(rig.HEAD_LOSS, symbol="ΔH", symbols="Δh Δh12 h1-h2 ΔH_S"),
        replace(rig.PRESSURE_DROP, symbol="Δp", symbols="Δp12 Δp_S"),
    ),
    needs=("q", "h1 h2|dh12|dp12"),
    blank_rows=12,
)

FORM = Form(
    Text("Hullámos falú csővezeték csősúrlódási tényezője", "The friction factor of a corrugated pipe"),
    Text(
        "DN16 vagy DN20 típusnál a profil méretei üresen maradhatnak.",
        "For the DN16 or DN20 preset, the profile's sizes may stay empty.",
    ),
    (
        common.COVER._replace(fields=(*common.COVER.fields, rig.ASSIGNED_ROW, common.SUMMARY), aside=True),
        Section(
            Text("A cső és a víz adatai", "The pipe and the water"),
            (
                Field(
                    "preset",
                    Text("Csőtípus", "Preset"),
                    type="choice",
                    choices=tuple(Choice(name, Text(name, name), name[2:]) for name in PRESETS),
                ),
                *PROFILE,
                Field(
                    "L",
                    Text("A cső hossza", "Pipe length"),
                    "L",
                    "m",
                    hu=_PIPE_HU + "hossz(a|usaga?)?",
                    en="length(pipe)?",
                    usual=(0.1, 100),
                ),
                common.TEMPERATURE,
                *(
                    replace(field, on_blank=False)
                    for field in (common.DENSITY, common.KINEMATIC_VISCOSITY, common.DYNAMIC_VISCOSITY, common.GRAVITY)
                ),
            ),
        ),
        Section(
            Text("Beállítások (nem kötelező)", "Settings (optional)"),
            (
                Field(
                    "U_s", Text("Felületi egyenletességi tényező", "Surface uniformity factor"), "U_s", usual=(1, 10)
                ),
                rig.EXCLUDE,
                rig.HEAD_RESOLUTION,
                replace(common.RESOLUTIONS["q"], on_blank=True),
                common.RESOLUTIONS["t"],
                common.RESOLUTIONS["p"],
            ),
            aside=True,
        ),
    ),
    (READINGS,),
    signature=("omega", "sigma", "preset"),
)

# Simulated: the article's DN20 line with a little scatter, heads read to the millimetre.
EXAMPLE = Draft(
    {**common.example_cover(), "row": 4, "preset": "DN20", "L": 1.5, "t": 19.5, "resolution_q": 10},
    {
        "readings": rows_of(
            "q h1 h2",
            [
                (300, 233, 200),
                (450, 279, 200),
                (600, 350, 200),
                (750, 444, 200),
                (900, 574, 200),
                (1050, 728, 200),
                (1200, 933, 200),
                (1350, 1161, 200),
            ],
        )
    },
)
