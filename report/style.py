"""The measures and colours that the figures, the web page and the PDF share."""

PAGE_WIDTH = 17.6
"""Of the text on paper, in cm. It fits both A4 and US Letter."""

GUTTER = 0.6
"""Between two columns, in cm."""

INK = "#1c2733"
MUTED = "#5a6673"
GRID = "#dfe4e9"
WASH = "#f1f5f8"
ACCENT = "#0b5c8c"
SEVERITY_COLOURS = {"error": "#b3261e", "warning": "#9a5b00", "note": MUTED}
