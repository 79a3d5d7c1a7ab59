"""Our own renderer, which paints plain cells quickly and without seams."""

from .plain_cells import paint as paint
