"""
On a map
========

The airports of the contiguous United States, 89 mm wide in 7-point type. With
Cartopy's ``transform``, the points are projected first. So the hexagons are regular
and, in this projection, of equal area, and the blur of 70 km is given in metres.
"""

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
from vega_datasets import local_data

import hexsmooth as hs

airports = local_data.airports()
albers = ccrs.AlbersEqualArea(-96, 37.5, standard_parallels=(29.5, 45.5))

plt.rcParams["font.size"] = 7
fig = plt.figure(figsize=(89 / 25.4, 2.6), dpi=200)
fig.subplots_adjust(0.11, 0.08, 0.98, 0.98)
ax = fig.add_subplot(projection=albers)
ax.set_extent((-121, -72, 22.5, 51), ccrs.PlateCarree())
cells = hs.hexbin(
    airports["longitude"],
    airports["latitude"],
    sigma_x=70e3,
    sigma_y=70e3,
    transform=ccrs.PlateCarree(),
)
ax.gridlines(
    color="0.85",
    linewidth=0.4,
    alpha=0.7,
    draw_labels=["left", "bottom"],
    x_inline=False,
    rotate_labels=False,
)
fig.colorbar(
    cells, label="airports per hexagon", location="bottom", pad=0.1, shrink=0.6
)
ax.set(xlabel="longitude", ylabel="latitude")
plt.show()
