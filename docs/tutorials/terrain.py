"""Maps the spacing and direction of ridges in an elevation model, and checks both without a DFT."""

import numpy as np
from common import check, folder_and_hop, new_figure, save
from matplotlib.cbook import get_sample_data
from matplotlib.colors import LightSource
from scipy.ndimage import correlate1d, gaussian_filter, map_coordinates

import swdft

folder, hop = folder_and_hop(__doc__)

with np.load(str(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as model:
    heights = model["elevation"].astype(np.float32)  # metres; row 0 is the northern edge
    latitude = np.radians((model["ymin"] + model["ymax"]) / 2)
    cell_north, cell_east = np.radians([model["dy"], model["dx"]])

# From angles to metres, by the radii of curvature of the WGS 84 ellipsoid at that latitude.
radius, eccentricity_squared = 6378137, 0.00669438
flattened = 1 - eccentricity_squared * np.sin(latitude) ** 2
dy = float(cell_north * radius * (1 - eccentricity_squared) / flattened**1.5)
dx = float(cell_east * radius * np.cos(latitude) / flattened**0.5)
print(f"cells: {dy:.1f} m from north to south, {dx:.1f} m from west to east")

window = (32, 40)  # 3 km each way
south, east = np.gradient(heights, dy, dx)
slope = east + 1j * south
maps = swdft.features(
    slope,
    window,
    ["centroid", "orientation"],
    spacing=(dy, dx),
    hop=hop,
    taper="hann",
    detrend="mean",
    pad="reflect",
)
ridge_spacing = 1 / maps["centroid"]
bearing = np.degrees(maps["orientation"]) % 180  # of the crests, clockwise from north

figure = new_figure(385)
shade = LightSource(315, 45).hillshade(heights, dx=dx, dy=dy, vert_exag=2)
extent = (0, heights.shape[1] * dx / 1000, 0, heights.shape[0] * dy / 1000)
panels = (
    (heights, "gist_earth", (200, 1050), "height (m)"),
    (ridge_spacing, "magma", (400, 1200), "ridge spacing (m)"),
    (bearing, "twilight", (0, 180), "ridge direction (degrees from north)"),
)
for axes, (values, colours, limits, title) in zip(figure.subplots(1, 3), panels, strict=True):
    drawn = axes.imshow(values, colours, clim=limits, extent=extent, interpolation="nearest")
    axes.imshow(np.dstack([0 * shade] * 3 + [0.6 * (1 - shade) ** 1.5]), extent=extent)
    axes.set(title=title, xticks=[], yticks=[])
    bar = figure.colorbar(drawn, location="bottom", pad=0.02, aspect=25, shrink=0.9)
bar.set_ticks([0, 45, 90, 135, 180])
figure.axes[0].plot([23.5, 28.5], [1.5, 1.5], color="white", linewidth=2.5)
figure.axes[0].text(26, 2.2, "5 km", color="white", ha="center", weight="bold")
save(figure, folder / "terrain.png")

# The checks look at every 12th cell whose window lies inside the model.
rows, columns = np.mgrid[24:324:12, 24:384:12].reshape(2, -1)
sites = (rows // hop, columns // hop)
angles = maps["orientation"][sites]

# Spacing: count the crests on 13 profiles across the ridges, each 3 km long.
along, beside = np.arange(-1500, 1501, 25), np.arange(-600, 601, 100)[:, None]
sin, cos = np.sin(angles)[:, None, None], np.cos(angles)[:, None, None]
profile_rows = rows[:, None, None] + (along * sin + beside * cos) / dy
profile_columns = columns[:, None, None] + (along * cos - beside * sin) / dx
rises = np.diff(map_coordinates(heights, [profile_rows, profile_columns], mode="mirror")) > 0
crests = np.sum(rises[..., :-1] & ~rises[..., 1:], axis=(1, 2))
counted, mapped = len(beside) * np.ptp(along) / crests, ridge_spacing[sites]

# Direction: the main axis of the slopes' covariance, under the same weights as the power.
means = [slope, slope**2]
for axis, length in enumerate(window):
    weights = np.sin(np.pi * np.arange(length) / length) ** 4  # Hann, squared
    means = [correlate1d(mean, weights / weights.sum(), axis) for mean in means]
covariance = (means[1] - means[0] ** 2)[rows, columns]
turn = np.degrees(np.angle(covariance * np.exp(-2j * angles)) / 2)

figure = new_figure(300)
left, right = figure.subplots(1, 2)
left.loglog(mapped, counted, ".", [350, 1500], [350, 1500], "k", markersize=3, linewidth=0.8)
left.set(xlabel="ridge spacing from swdft (m)", ylabel="distance between counted crests (m)")
left.minorticks_off()
left.set_xticks([400, 600, 1000, 1500], ["400", "600", "1000", "1500"])
left.set_yticks([400, 600, 1000, 1500, 2500], ["400", "600", "1000", "1500", "2500"])
right.hist(turn, np.arange(-20, 21))
right.set(xlabel="direction from the slopes less that from swdft (degrees)", ylabel="places")
save(figure, folder / "terrain-check.png")

print("ridge spacing, m: 5%, median, 95%:", np.percentile(ridge_spacing, [5, 50, 95]).round(-1))
print(f"at {len(rows)} places")
check("counted over mapped spacing, median", float(np.median(counted / mapped)), 0.85, 1.05)
check("correlation of their logarithms", np.corrcoef(np.log([counted, mapped]))[0, 1], low=0.75)
check("difference in direction, median, degrees", float(np.median(abs(turn))), high=3)

# Voids: take 3% of the cells out in patches, and compare the map with that of the whole model.
patches = gaussian_filter(np.random.default_rng(0).standard_normal(heights.shape), 3)
voids = patches > np.percentile(patches, 97)
south, east = np.gradient(np.where(voids, np.nan, heights), dy, dx)
holed = {
    missing: swdft.features(
        east + 1j * south,
        window,
        ["centroid", "coverage"],
        missing=missing,
        spacing=(dy, dx),
        hop=hop,
        taper="hann",
        detrend="mean",
        pad="reflect",
    )
    for missing in ("omit", "zero", "fill")
}
coverage = holed["fill"]["coverage"]

figure = new_figure(345)
views = (
    (1 / holed["omit"]["centroid"], "magma", (400, 1200), 'ridge spacing (m), missing="omit"'),
    (1 / holed["fill"]["centroid"], "magma", (400, 1200), 'ridge spacing (m), missing="fill"'),
    (coverage, "Blues_r", (0.6, 1), "coverage, and the voids"),
)
for axes, (values, colours, scale, title) in zip(figure.subplots(1, 3), views, strict=True):
    drawn = axes.imshow(values, colours, clim=scale, extent=extent, interpolation="nearest")
    axes.set(title=title, xticks=[], yticks=[])
    figure.colorbar(drawn, location="bottom", pad=0.02, aspect=25, shrink=0.9)
axes.imshow(np.dstack([0.0 * voids] * 3 + [voids]), extent=extent)
save(figure, folder / "terrain-voids.png")

lost = {missing: 100 * np.isnan(own["centroid"]).mean() for missing, own in holed.items()}
check('windows lost with "omit", %', lost["omit"], low=80)
check('windows lost with "fill", %', lost["fill"], high=0)
for missing, allowed in (("zero", (2, 20)), ("fill", (0.4, 5))):
    errors = 100 * abs(maps["centroid"] / holed[missing]["centroid"] - 1)[coverage < 1]
    for share, limit in zip((50, 95), allowed, strict=True):
        error = float(np.percentile(errors, share))
        check(f'error with "{missing}" in {share}% of the windows with voids, %', error, high=limit)
