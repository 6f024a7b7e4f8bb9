"""What is said of a mistake that can be made in several kinds."""

from labreport._language.text import say

RADIUS_FOR_DIAMETER = say(
    "The area is $d²·π/4$ or $r²·π$. Mixing up radius and diameter is an error by a factor of four."
)
