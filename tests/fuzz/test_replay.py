"""The fuzz targets hold on their seeds, and on every input that once failed."""
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
SEEDS = {"reader": "messages", "lint": "messages", "armor": "texts", "keys": "keys"}


# One test, because making the seeds takes longer than replaying them.
def test_the_targets_hold_on_seeds_and_regressions(cmskit):
    subprocess.run([sys.executable, "-B", HERE / "seeds.py", cmskit.path, "seeds"], check=True)
    for target, kind in SEEDS.items():
        folders = [Path("seeds", kind), HERE / "regressions"]
        run = subprocess.run([Path(cmskit.path).parent / "replay" / target, *folders], capture_output=True,
                             text=True, env={**os.environ, "CMSKIT_FUZZ_CREDENTIALS": "seeds/credentials"})
        replayed = run.stdout.splitlines()
        assert run.returncode == 0, f"{target} failed on {replayed[-1:]}:\n{run.stderr}"
        assert len(replayed) == sum(len(os.listdir(folder)) for folder in folders)
