"""Prints what ptxas gives MPM's hot kernels on each architecture, and fails if any is over its budget."""

import argparse
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
THREADS, WARP = 128, 32
SOURCE = """
#include "mpm_grid.cuh"
#include "mpm_transfer.cuh"
template __global__ void pliant::cuda::transfer_kernel<1>(const __grid_constant__ pliant::cuda::MpmView);
"""


@dataclass(frozen=True)
class Multiprocessor:
    """From the table of compute capabilities in NVIDIA's CUDA C++ Programming Guide."""

    warps: int
    blocks: int
    shared_bytes: int
    reserved_bytes: int  # of shared memory, for each block
    registers: int = 65536


@dataclass(frozen=True)
class Use:
    registers: int
    shared_bytes: int
    spilled_bytes: int


ARCHITECTURES = {
    75: Multiprocessor(32, 16, 64 * 1024, 0),
    80: Multiprocessor(64, 32, 164 * 1024, 1024),
    89: Multiprocessor(48, 24, 100 * 1024, 1024),
    90: Multiprocessor(64, 32, 228 * 1024, 1024),
}
# The least occupancy that each kernel may have, in percent.
BUDGETS = {
    "transfer_kernel": {75: 37, 80: 37, 89: 33, 90: 37},
    "grid_kernel": {75: 100, 80: 50, 89: 66, 90: 50},
}


def occupancy(use: Use, unit: Multiprocessor) -> float:
    """In percent. Each quarter of a multiprocessor hands out registers to warps, 256 at a time."""
    warps = THREADS // WARP
    per_warp = -(-use.registers * WARP // 256) * 256
    by_registers = unit.registers // 4 // per_warp * 4 // warps
    by_memory = unit.shared_bytes // max(use.shared_bytes + unit.reserved_bytes, 1)
    return 100 * warps * min(by_registers, by_memory, unit.blocks, unit.warps // warps) / unit.warps


def compile_kernels(nvcc: str) -> str:
    """What ptxas says."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "kernels.cu"
        source.write_text(SOURCE)
        command = [nvcc, "-O2", "-DNDEBUG", "-std=c++20", "--extended-lambda", "--expt-relaxed-constexpr"]
        command += [f"-I{ROOT / part}" for part in ("include", "cuda", "cuda/gpu")]
        command += [f"-gencode=arch=compute_{number},code=sm_{number}" for number in ARCHITECTURES]
        command += ["-Xptxas=-v", "-fatbin", str(source), "-o", f"{folder}/kernels.fatbin"]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(result.stderr)
    return result.stderr


def read_uses(report: str) -> dict[tuple[str, int], Use]:
    uses: dict[tuple[str, int], Use] = {}
    for entry in report.split("Compiling entry function")[1:]:
        name, number = entry.split("'")[1], int(entry.split("'sm_")[1].split("'")[0])
        registers, shared, spilled = (
            sum(map(int, re.findall(pattern, entry)))
            for pattern in (r"Used (\d+) registers", r"(\d+) bytes smem", r"(\d+) bytes spill stores")
        )
        uses |= {(kernel, number): Use(registers, shared, spilled) for kernel in BUDGETS if kernel in name}
    return uses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nvcc", nargs="?", default="nvcc", help="the CUDA compiler")
    uses = read_uses(compile_kernels(parser.parse_args().nvcc))
    failures = 0
    for kernel, budgets in BUDGETS.items():
        for number, least in budgets.items():
            use = uses[kernel, number]
            share = occupancy(use, ARCHITECTURES[number])
            is_over = share < least or use.spilled_bytes > 0
            failures += is_over
            print(
                f"{kernel} on sm_{number}: {use.registers} registers, {use.spilled_bytes} bytes spilled, "
                f"{use.shared_bytes} shared; occupancy {share:.1f}%, at least {least}%"
                + (": OVER BUDGET" if is_over else "")
            )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
