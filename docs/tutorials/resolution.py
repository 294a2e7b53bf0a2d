"""Maps the resolution of a generated microscope from two exposures, and compares the true one."""

import numpy as np
from common import check, folder_and_hop, new_figure, save
from numpy.typing import NDArray

import swdft

folder, _ = folder_and_hop(__doc__)
rng = np.random.default_rng(0)
size, pixel, beads, flux = 512, 50, 6000, 60  # a pixel is 50 nm, and the noise's deviation is 1


def blur(rows: NDArray[np.float64], columns: NDArray[np.float64]) -> NDArray[np.float64]:
    """The deviation of a bead's Gaussian image in pixels, which grows away from the lens's axis."""
    return 1.3 + ((rows - 220) ** 2 + (columns - 200) ** 2) / 330**2


places = rng.uniform(0, size, (2, beads))
widths = blur(*places)
offsets = (np.arange(size)[:, None] - places[:, None]) / widths
down, across = np.exp(-np.minimum(offsets**2, 100) / 2) / (widths * np.sqrt(2 * np.pi))
first, second = flux * down @ across.T + rng.standard_normal((2, size, size))

window, edges = (64, 64), np.arange(1, 32) / (64 * pixel)
rings = swdft.correlation(
    first, second, window, edges, spacing=pixel, hop=8, taper="hann", detrend="mean"
)
middles = (edges[:-1] + edges[1:]) / 2
below = np.argmax(rings < 1 / 7, axis=-1)[..., None]  # the first ring under the threshold
high, low = (np.take_along_axis(rings, ring, -1) for ring in (below - 1, below))
crossing = middles[below] - (edges[1] - edges[0]) * (1 / 7 - low) / (high - low)
resolution = 1 / crossing[..., 0]

# Scattered beads have a flat spectrum, so signal over noise is snr * exp(-(2 pi blur f)^2). The
# correlation is signal over signal plus noise, which is 1/7 where that ratio is 1/6.
snr = flux**2 * beads / size**2
rows, columns = np.meshgrid(*swdft.coordinates(first.shape, window, hop=8), indexing="ij")
true_blur = pixel * blur(rows, columns)
truth = 2 * np.pi * true_blur / np.sqrt(np.log(6 * snr))

figure = new_figure(310)
picture, curves, mapped = figure.subplots(1, 3, width_ratios=(1, 1.05, 1))
picture.imshow(first, "gray", vmin=-1, vmax=9)
picture.set(title="one of the two exposures", xticks=[], yticks=[])
extent = (rows[0, 0] - 4, rows[-1, 0] + 4, rows[-1, 0] + 4, rows[0, 0] - 4)
drawn = mapped.imshow(resolution, "viridis_r", clim=(150, 350), extent=extent)
lines = mapped.contour(columns, rows, truth, [175, 200, 250], colors="black", linewidths=0.8)
mapped.clabel(lines)
mapped.set(title="resolution (nm); lines are true", xticks=[], yticks=[])
figure.colorbar(drawn, shrink=0.8)
for site, colour in (((24, 21), "tab:red"), ((52, 52), "tab:orange")):
    signal = snr * np.exp(-((2 * np.pi * true_blur[site] * middles) ** 2))
    curves.plot(1000 * middles, rings[site], ".", color=colour)
    curves.plot(1000 * middles, signal / (signal + 1), color=colour, linewidth=0.8)
    for axes in (picture, mapped):
        axes.plot(columns[site], rows[site], "o", color=colour, markeredgecolor="white")
curves.axhline(1 / 7, color="gray", linestyle=":")
curves.set(title="ring correlation; lines are true", xlabel="cycles per µm")
save(figure, folder / "resolution.png")

ratio = resolution / truth
print("true resolution, nm: best, worst:", truth.min().round(), truth.max().round())
check("mapped over true resolution, median", float(np.median(ratio)), 0.95, 1.05)
check("error in 9 windows of 10", float(np.percentile(abs(ratio - 1), 90)), high=0.14)
