"""Where the benchmark finds and keeps things."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
HOME = ROOT / ".cache" / "benchmark"
FIXEST_R = HOME / "fixest" / "bin" / "Rscript"
REAL_PANELS = ROOT.parent / "shared" / "data"
NO_REAL_PANELS = "../shared/data is absent"
