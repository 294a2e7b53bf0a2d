"""Filters a generated radar interferogram, and compares its phase with the true one."""

import numpy as np
from common import check, folder_and_hop, new_figure, save
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

import swdft

folder, hop = folder_and_hop(__doc__)
rng = np.random.default_rng(0)

# The ground has risen around a volcano, and slipped along a fault in the west.
rows, columns = np.mgrid[:288, :288]
uplift = 30 / (1 + ((rows - 130) ** 2 + (columns - 170) ** 2) / 70**2) ** 1.5
beside_fault = columns - 20 - rows / 6
truth = uplift + 2 * (beside_fault > 0)
true_coherence = np.interp(
    columns, [90, 240], [0.98, 0.5]
)  # desert in the west, forest in the east
lake = np.hypot(rows - 235, (columns - 200) / 2) < 18

speckle, change = rng.standard_normal((2, 288, 288, 2)) @ np.array([1, 1j])
first = speckle * np.exp(1j * truth)
second = true_coherence * speckle + np.sqrt(1 - true_coherence**2) * change
interferogram = np.where(lake, np.nan, first * second.conj()).astype(np.complex64)

powers = uniform_filter(abs(first) ** 2, 5) * uniform_filter(abs(second) ** 2, 5)
coherence = abs(uniform_filter(first * second.conj(), 5)) / np.sqrt(powers)


def goldstein(alpha: float | NDArray[np.float64]) -> NDArray[np.complex64]:
    rule = swdft.Rule("goldstein", alpha=alpha, smooth=3, normalize=True)
    return swdft.filter(interferogram, (32, 32), rule, hop=8, taper="hann", missing="zero")


results = {
    "as measured": interferogram,
    "alpha = 1": goldstein(1),
    "alpha = 1 - coherence": goldstein(1 - coherence),
}

figure = new_figure(325)
for axes, (title, result) in zip(figure.subplots(1, 3), results.items(), strict=True):
    axes.set_facecolor("lightskyblue")
    axes.imshow(np.angle(result), "twilight", clim=(-np.pi, np.pi), interpolation="nearest")
    axes.set(title=title, xticks=[], yticks=[])
save(figure, folder / "interferogram.png")


def phase_error(result: NDArray[np.complex64], where: NDArray[np.bool_]) -> float:
    return float(np.sqrt(np.mean(np.angle(result * np.exp(-1j * truth))[where] ** 2)))


forest, fault = (columns > 200) & ~lake, abs(beside_fault) < 2
limits = ((np.inf, np.inf), (0.35, 0.65), (0.75, 0.27))
for (title, result), (in_forest, at_fault) in zip(results.items(), limits, strict=True):
    check(f"{title}: phase error in the forest", phase_error(result, forest), high=in_forest)
    check(f"{title}: phase error at the fault", phase_error(result, fault), high=at_fault)

peaks = swdft.features(
    interferogram,
    (32, 32),
    "peak_frequency",
    hop=hop,
    pad="zero",
    taper="hann",
    missing="zero",
    include_dc=True,
    refine=True,
)["peak_frequency"]
true_rate = np.stack(np.gradient(uplift), -1) / (2 * np.pi)
errors = np.linalg.norm(peaks - true_rate[::hop, ::hop], axis=-1)
check("median error of the fringe rate, cycles per pixel", float(np.nanmedian(errors)), high=0.002)
