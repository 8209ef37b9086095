"""The Shape tab. Its controls are the element's dimensions, on the left."""

from .tab import Tab

TAB = Tab("shape", "Shape", "How does the outline set the match?")
