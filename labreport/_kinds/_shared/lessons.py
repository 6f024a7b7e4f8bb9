"""What is said of a mistake that can be made in several kinds."""

from labreport._language.text import Text

RADIUS_FOR_DIAMETER = Text(
    "A keresztmetszet $d²·π/4$ vagy $r²·π$. A sugár és az átmérő felcserélése négyszeres hibát okoz.",
    "The area is $d²·π/4$ or $r²·π$. Mixing up radius and diameter is an error by a factor of four.",
)
