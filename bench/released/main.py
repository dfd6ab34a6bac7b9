"""Runs a suite of release 0.1 on that release and on this one, which take turns sample by sample.

Run it as `bench/run released SUITE [ROW...]`. It exits 1 when a row is over a tenth worse.
With `SUMAC_BENCH_REPEATS` it runs the suite so many times, and judges each row by the median of its ratios.
`turns.patch` makes the suites wait for their turn.
"""

import os
import shutil
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
TARGET = HERE.parent / "target"
SUITES = ["http", "ingest", "maps", "range-service", "scale", "search", "update"]
MOST = 1.1
# In every other row, less is better.
RATES = {"searches a second"}

# A row's name, Sumac's figure, and that of the row's other side if it has one.
Row = tuple[str, list[float]]


def build(name: str, source: Path, sumac: str) -> Path:
    """Builds the released suites against the crates in `source`, and gives a folder with them and `sumac`."""
    folder, built = TARGET / name, TARGET / "turns"
    if not folder.exists():
        shutil.copytree(TARGET / "released/bench", folder)
        patch = ["patch", "--quiet", "-p2", "--input", str(HERE / "turns.patch")]
        subprocess.run(patch, cwd=folder, check=True)
        for manifest in folder.rglob("Cargo.toml"):
            up = "../" * len(manifest.relative_to(folder).parts)
            manifest.write_text(manifest.read_text().replace(f'"{up}', f'"{source}/'))
        shutil.copy(source / "bench/Cargo.lock", folder)
    cargo = ["cargo", "build", "--release", "--quiet", "--workspace"]
    options = ["--exclude", "soak", "--target-dir", str(built)]
    subprocess.run(cargo + options, cwd=folder, check=True)
    programs = folder / "programs"
    programs.mkdir(exist_ok=True)
    for program in [*SUITES, "maps-memory"]:
        shutil.copy(built / "release" / program, programs)
    # How fast a program starts depends on how its file got into the page cache, so both are freshly installed.
    shutil.copy(sumac, programs / "sumac")
    return programs


def turns(program: Path, rows: list[str]) -> Iterator[Row | None]:
    """Runs a suite, and pauses it at each row and before each sample, for which it gives `None`."""
    pipe = subprocess.PIPE
    environment = os.environ | {"SUMAC_BIN": str(program.with_name("sumac"))}
    with subprocess.Popen(
        [program, *rows], stdin=pipe, stdout=pipe, env=environment, text=True
    ) as suite:
        assert suite.stdin and suite.stdout
        for line in suite.stdout:
            match line.rstrip().split("\t"):
                case ["turn"]:
                    yield None
                    print(file=suite.stdin, flush=True)
                case ["row", name, *figures]:
                    yield name, [float(figure) for figure in figures]
    # Status 1 only says that the suite missed a target of its own.
    if suite.returncode not in (0, 1):
        sys.exit(f"{program} failed")


def in_step(runs: list[Iterator[Row | None]], first: int) -> Iterator[list[Row | None]]:
    """Takes a step of each run until all have ended. They go first by turns, starting with run `first` modulo two."""
    for order in islice(cycle([1, -1]), first, None):
        steps = [list(islice(run, 1)) for run in runs[::order]][::order]
        if not any(steps):
            return
        yield [step[0] if step else None for step in steps]


def main() -> int:
    if len(sys.argv) < 2 or sys.argv[1] not in SUITES:
        sys.exit(f"usage: bench/run released {'|'.join(SUITES)} [ROW...]")
    suite, rows, missed = sys.argv[1], sys.argv[2:], False
    sides = [
        build("then", TARGET / "released", os.environ["SUMAC_RELEASED_BIN"]),
        build("now", HERE.parents[1], os.environ["SUMAC_BIN"]),
    ]
    # Where a process and its index lie in memory moves all its rounds alike, so each repeat has new ones.
    samples: defaultdict[str, list[list[float]]] = defaultdict(list)
    for repeat in range(int(os.environ.get("SUMAC_BENCH_REPEATS", "1"))):
        runs = [turns(programs / suite, rows) for programs in sides]
        for then, now in in_step(runs, repeat):
            if not (then or now):
                continue
            assert then and now and then[0] == now[0], "the suites are out of step"
            name, pairs = then[0], list(zip(then[1], now[1], strict=True))
            ratios = [old / new if name in RATES else new / old for old, new in pairs]
            samples[name].append([*pairs[0], *ratios])
    print(f"{'':48}{'0.1':>11}{'now':>11}  ratio  least   most  the other side's")
    for name, figures in samples.items():
        old, new, ours, *other = map(median, zip(*figures, strict=True))
        each = [ratio for _, _, ratio, *_ in figures]
        missed |= ours > MOST
        line = f"{name:48}{old:11.4g}{new:11.4g}"
        line += "".join(
            f"{ratio:7.2f}" for ratio in [ours, min(each), max(each), *other]
        )
        print(line + "  MISSED" * (ours > MOST))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
