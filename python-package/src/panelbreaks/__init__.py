"""Structural breaks in panel data: when the slopes changed, and for whom."""

from panelbreaks._errors import CoreError, PanelError, PanelWarning

__version__ = "0.1.0"

__all__ = [
    "CoreError",
    "PanelError",
    "PanelWarning",
]
