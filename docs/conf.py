"""Sphinx settings for the manual."""

import os
import sys
from pathlib import Path

os.environ["MPLBACKEND"] = "agg"

sys.path.insert(0, str(Path(__file__).parent))  # for gallery_order

project = "hexsmooth"
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosectionlabel",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates", "sg_execution_times.rst"]
html_theme = "furo"
html_title = "hexsmooth"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["gallery.css"]
templates_path = ["_templates"]
default_role = "py:obj"
myst_heading_anchors = 3
autosectionlabel_prefix_document = True
# Otherwise these share a label, and on some disks a file, with jointplot and pairplot.
autosummary_filename_map = {
    "hexsmooth.JointPlot": "hexsmooth.JointPlot-class",
    "hexsmooth.PairPlot": "hexsmooth.PairPlot-class",
}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False
numpydoc_show_class_members = False
sphinx_gallery_conf = {
    "examples_dirs": "../gallery",
    "gallery_dirs": "gallery",
    "backreferences_dir": "gallery/backreferences",  # minigallery warns without it
    "ignore_pattern": r"make_molecules\.py",
    "within_subsection_order": "gallery_order.place",
    "minigallery_sort_order": "gallery_order.place",
    "thumbnail_size": (720, 440),
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
}


def write_live_page(app, error):
    """Save the explorer of the molecules, which explorer.md shows in a frame."""
    from bokeh.plotting import save

    import hexsmooth as hs

    molecules = hs.load_molecules()
    formula = molecules["formula"]
    nitrogen = formula.str.contains(r"N(?![a-z])")
    page = hs.explore_bokeh(
        molecules["logp"].rename("log P"),
        molecules["mass"].rename("mass (Da)"),
        weights={"molecules": None, "total mass (Da)": molecules["mass"]},
        by=nitrogen.map({True: "with nitrogen", False: "without nitrogen"}),
        labels=formula,
        highlight=formula.str.contains(r"P(?![a-z]).*S(?![a-z])"),
    )
    save(page, app.outdir / "molecules.html", resources="inline", title="Molecules")


def show_choices(app, what, name, function, options, signature, returns):
    """Write the defaults that a function chooses as help() does."""
    if what == "function" and hasattr(function, "__signature__"):
        for parameter in function.__signature__.parameters.values():
            if str(parameter).endswith("<chosen>"):
                plain = f" {parameter.name}={parameter.default!r},"
                signature = signature.replace(plain, f" {parameter.name}=<chosen>,")
        return signature, returns
    return None


def setup(app):
    app.connect("autodoc-process-signature", show_choices)
    app.connect("build-finished", write_live_page)
