"""Work an explorer with the mouse, and read its texts."""

from helpers import mouse
from matplotlib.text import Text


def drag(explorer, name, *shares, release=True):
    box = explorer.sliders[name].ax.bbox
    places = [(box.x0 + share * box.width, box.y0 + box.height / 2) for share in shares]
    mouse(explorer.figure, "button_press_event", places[0])
    for place in places[1:]:
        mouse(explorer.figure, "motion_notify_event", place)
    if release:
        mouse(explorer.figure, "button_release_event", places[-1])


def click(explorer, place):
    for name in ("button_press_event", "button_release_event"):
        mouse(explorer.figure, name, place)


def texts(explorer):
    return [
        text
        for text in explorer.figure.findobj(Text)
        if text.get_visible() and text.get_text()
    ]


def words(explorer):
    return [text.get_text() for text in texts(explorer)]


def press(explorer, word):
    explorer.figure.canvas.draw()
    text = next(t for t in texts(explorer) if t.get_text() == word and t.axes)
    click(explorer, text.get_window_extent().get_points().mean(axis=0))
