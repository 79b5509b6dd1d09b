"""The templates' charts."""

from collections.abc import Sequence
from typing import Any

from xlactuary.templates.builder import Sheet
from xlactuary.templates.style import NAVY

COLOURS = (NAVY, "#C55A11", "#548235", "#7F7F7F", "#2E9CCA", "#7030A0")


def add_chart(
    sheet: Sheet,
    cell: str,
    titles: tuple[str, str, str],
    series: Sequence[tuple[str, str, str]],
    *,
    kind: str = "scatter",
    size: tuple[int, int] = (560, 320),
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    dots: int = 0,
) -> None:
    """`titles` are the chart's and its axes'; a series is its name, its x and its y.

    The first `dots` series are drawn as points.
    """
    chart = sheet.book.writer.add_chart(
        {"type": kind} | ({"subtype": "straight"} if kind == "scatter" else {})
    )
    for place, (name, across, values) in enumerate(series):
        colour = COLOURS[place % len(COLOURS)]
        look: dict[str, Any] = {"line": {"color": colour, "width": 1.75}}
        if kind == "column":
            look = {"fill": {"color": colour}, "gap": 30}
        elif place < dots:
            marker = {
                "type": "circle",
                "size": 3,
                "fill": {"color": colour},
                "border": {"color": colour},
            }
            look = {"line": {"none": True}, "marker": marker}
        chart.add_series({"name": name, "categories": f"={across}", "values": f"={values}"} | look)
    axis = {
        "name_font": {"size": 9, "bold": False},
        "num_font": {"size": 9},
        "label_position": "low",
    }
    grid = {"major_gridlines": {"visible": True, "line": {"color": "#E5E5E5"}}}
    chart.set_title({"name": titles[0], "name_font": {"size": 11, "color": NAVY}})
    chart.set_x_axis({"name": titles[1], "num_format": "#,##0"} | axis | (x or {}))
    chart.set_y_axis({"name": titles[2], "num_format": "#,##0"} | axis | grid | (y or {}))
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "none": len(series) == 1})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": size[0], "height": size[1]})
    sheet.writer.insert_chart(cell, chart)
