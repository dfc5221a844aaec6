"""Reference values that were computed outside this library."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAPER_OPTIMA = [9257.075, 8555.9625, 10074.4875]
PROVED = {
    "four-unit": PAPER_OPTIMA,
    "five-unit": [13672.834, 12116.601, 11758.061],
    "seven-unit": [10094.204],
    "seven-unit-lossy": [10111.267],
    "24-unit": [57825.436],
}
BEST_KNOWN_48 = 115611.737
PLANTS = [*PROVED, "48-unit"]
