"""A picture with the legend that explains it."""

from dataclasses import dataclass

from django.utils.safestring import SafeString

from planner.diagrams.svg import Attributes, tag


@dataclass(frozen=True)
class Key:
    """One entry of a legend: a stroke, and what it stands for."""

    text: str
    colour: str
    width: float = 3
    dashes: str | None = None

    def stroke(self, d: str, **attributes: str | float | None) -> SafeString:
        """The path `d`, drawn the way this key shows."""
        look: Attributes = {
            "stroke": self.colour,
            "stroke_width": self.width,
            "stroke_dasharray": self.dashes,
        }
        return tag("path", d=d, fill="none", **look, **attributes)

    @property
    def swatch(self) -> SafeString:
        return tag("svg", self.stroke("M0 6h20"), width=20, height=12, aria_hidden="true")


@dataclass(frozen=True)
class Figure:
    svg: SafeString
    legend: tuple[Key, ...] = ()
