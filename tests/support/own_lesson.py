"""A lecturer's own folder of lessons, with the pictures, links and outputs that people use."""

import base64
import io

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from PIL import Image

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200"><circle r="150"/></svg>'
PROSE = """# Week 1: where does the heat go?

![The boiler house](<images/boiler house.png>)

<img src="images/pipes.svg" alt="The pipes" width="2000">

![Pasted](attachment:my%20paste.png) <img src="attachment:my paste.png" alt="Pasted, in HTML">

[Loads](data/données.csv), [a handout](./handout.html), [next week](./week%202.ipynb#Later),
[the paper](https://example.org/paper) and [the top](#top).

Write `![alt](example.png)` for a picture.
"""
ABSENT = """## Not for the site

![Lost](lost.png) [hidden](.private/marks.csv) [outside](../exam.txt) [folder](data)
![unattached](attachment:gone.png)
"""
CODE = {
    "setup": """import matplotlib.pyplot as plt, pandas as pd, ipywidgets
from IPython.display import *
from chped_lib import load_plant
from chped_lib.export import save
from chped_lib.plots import plot_regions
assert open("../exam.txt").read()  # a lesson runs where it lies""",
    "saving": 'save(plot_regions(load_plant("four-unit")), "regions.svg")',
    "charts": """for slope in (1, 2):
    print("slope", slope)
    plt.plot([0, slope])
    plt.show()""",
    "chart": 'plt.bar(["U1", "U2"], [3, 4])',
    "images": """display(Image("images/photo.jpg"), Image(url="images/by-address.png"))
SVG('<svg width="300" height="200"><rect width="200" height="150" fill="teal"/></svg>')""",
    "maths": r"""display(Math(r"\frac{a}{b}"), Latex("So $x^2$ grows"), Markdown("**Bold** words"))
Latex(r"\begin{align} a &= b \\ c &= d \end{align}")""",
    "table": "pd.DataFrame({f'column {n}': range(40) for n in range(12)})",
    "printing": "for n in range(80):\n    print('line', n, 'x' * 2 * n)",
    "live": 'display(ipywidgets.IntSlider(), Javascript("1"), JSON({"units": 4}))',
}


def picture(kind="png", colour="orange"):
    file = io.BytesIO()
    Image.new("RGB", (900, 1400), colour).save(file, kind)
    return file.getvalue()


def write_lessons(folder):
    """Fill `folder`. "week 1" has no slides of its own, and "week 2" has crowded ones."""
    files = {
        "images/boiler house.png": picture(),
        "images/pipes.svg": SVG.encode(),
        "images/photo.jpg": picture("jpeg"),
        "images/by-address.png": picture(colour="green"),
        "images/logo.png": picture(colour="red"),
        "data/données.csv": b"power,heat\n200,115\n",
        "handout.html": b'<img src="images/logo.png"><a href=".private/marks.csv">Marks</a>',
        "unlinked.txt": b"TOP SECRET",
        ".private/marks.csv": b"TOP SECRET",
        "../exam.txt": b"TOP SECRET",
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    pasted = {"my paste.png": {"image/png": base64.b64encode(picture(colour="blue")).decode()}}
    first = [
        new_markdown_cell(PROSE, attachments=pasted),
        *map(new_code_cell, CODE.values()),
        new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]}),
        new_markdown_cell("[What we saved](regions.svg)"),
        new_raw_cell("<b>raw</b>"),
        new_markdown_cell(ABSENT),
    ]

    def slide(cell, **keys):
        cell.metadata["slides"] = [{"title": "Crowded", **keys}]
        return cell

    second = [
        slide(new_markdown_cell("# Later"), text="\n".join(["- A point"] * 16)),
        slide(new_markdown_cell("$$" + "x + " * 45 + "1$$"), show="equations"),
        slide(new_code_cell(CODE["setup"]), show="code"),
        *(slide(new_code_cell(CODE[x]), show="output") for x in ("table", "printing", "charts")),
    ]
    for name, cells in {"week 1": first, "week 2": second}.items():
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    return folder
