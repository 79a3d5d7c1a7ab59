"""``adaptive=True``: a blur that is narrow at peaks and wide in the tails.

The points are counted in fine square bins (`bins`), several estimates of the density
are made from those (`estimates`), and they are mixed by how well each predicts points
that it has not seen (`mixing`). The mixture is then integrated over the hexagons.
"""
