"""From measured points to OpenMP settings."""

from sweep import UNBOUND, Point

# Differences below this share are taken for noise.
TOLERANCE = 0.05


def recommend(points: list[Point], workload: str) -> Point:
    """The fewest threads that come near the best rate on the fixed problem.

    Among those, a binding is preferred to none, since it keeps the rate from run to run.
    """
    strong = [p for p in points if p.scaling == "strong" and p.workload == workload]
    best = max(p.swdft for p in strong)
    near = [p for p in strong if p.swdft >= (1 - TOLERANCE) * best]
    return min(near, key=lambda p: (p.threads, p.binding == UNBOUND, -p.swdft))


def explain(points: list[Point], workload: str) -> str:
    choice = recommend(points, workload)
    first = min(p.threads for p in points)
    base = recommend([p for p in points if p.threads == first], workload)
    facts = [f"{choice.swdft:.2f} billion coefficients/s"]
    if choice.threads > first:
        facts.append(f"{choice.swdft / base.swdft:.2f}x the rate at {first}")
    if choice.fftw:
        facts.append(f"{choice.swdft / choice.fftw:.1f}x FFTW")
    if choice.memory_limit:
        facts.append(f"{choice.swdft / choice.memory_limit:.0%} of the memory limit")
    if (spread := 1 - choice.swdft_slowest / choice.swdft) > TOLERANCE:
        facts.append(f"uncertain: its rounds differ by {spread:.0%}")
    settings = " ".join(f"{k}={v}" for k, v in choice.binding.variables(choice.threads).items())
    return f"{workload}: {settings}\n    {', '.join(facts)}\n"
