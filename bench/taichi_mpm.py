"""MLS-MPM for one von Mises body on a frictionless floor, as a Taichi user would write it.

A dense grid that just fits the motion, particles in cell order, single precision, one SVD per particle and
step, and one kernel for the whole step.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import taichi as ti
from numpy.typing import NDArray

Points = NDArray[np.float32]
MARGIN_CELLS = 5


@dataclass(frozen=True)
class Problem:
    cell_size: float
    time_step: float
    gravity: float
    density: float
    youngs_modulus: float
    poisson_ratio: float
    yield_stress: float


class TaichiMpm:
    """The floor is the plane y = 0."""

    def __init__(self, problem: Problem, positions: Points, velocities: Points, threads: int) -> None:
        ti.init(arch=ti.cpu, cpu_max_num_threads=threads, default_fp=ti.f32, offline_cache=False)
        cells = np.floor(positions / problem.cell_size).astype(np.int64)
        self.order = np.lexsort((cells[:, 2], cells[:, 1], cells[:, 0]))
        first_node = cells.min(axis=0) - MARGIN_CELLS
        self.origin = (first_node * problem.cell_size).astype(np.float32)
        self.start = (positions[self.order] - self.origin, velocities[self.order])

        count = len(positions)
        self.x = ti.Vector.field(3, ti.f32, count)
        self.v = ti.Vector.field(3, ti.f32, count)
        self.affine = ti.Matrix.field(3, 3, ti.f32, count)
        self.deformation = ti.Matrix.field(3, 3, ti.f32, count)
        shape = tuple(int(n) for n in cells.max(axis=0) + MARGIN_CELLS + 1 - first_node)
        self.grid = ti.Vector.field(4, ti.f32, shape)  # momentum and mass, per unit of particle mass
        self.step = self.make_step(problem, floor_node=int(-first_node[1]))
        self.reset()
        self.step()  # compiles
        self.reset()

    def reset(self) -> None:
        self.x.from_numpy(self.start[0])
        self.v.from_numpy(self.start[1])
        self.affine.fill(0)
        self.deformation.fill(ti.Matrix(np.eye(3).tolist()))
        ti.sync()

    def run(self, steps: int) -> None:
        for _ in range(steps):
            self.step()
        ti.sync()

    def state(self) -> tuple[Points, Points]:
        """Positions and velocities, in the order in which they were given."""
        back = np.argsort(self.order)
        return self.x.to_numpy()[back] + self.origin, self.v.to_numpy()[back]

    def make_step(self, problem: Problem, floor_node: int) -> Callable[[], None]:
        x, v, affine, deformation, grid = self.x, self.v, self.affine, self.deformation, self.grid
        dx, dt = problem.cell_size, problem.time_step
        mu = problem.youngs_modulus / (2 * (1 + problem.poisson_ratio))
        lam = 2 * mu * problem.poisson_ratio / (1 - 2 * problem.poisson_ratio)
        yield_strain = math.sqrt(2 / 3) * problem.yield_stress / (2 * mu)
        stress_factor = -4 * dt / (problem.density * dx * dx)
        gravity = problem.gravity

        # Taichi reads a kernel's annotations as its own types, and has none for "returns nothing".
        def step():  # type: ignore[no-untyped-def]
            for node in ti.grouped(grid):
                grid[node] = ti.Vector.zero(ti.f32, 4)

            for p in x:
                u, sigma, w = ti.svd((ti.Matrix.identity(ti.f32, 3) + dt * affine[p]) @ deformation[p])
                strain = ti.log(ti.max(ti.abs(ti.Vector([sigma[0, 0], sigma[1, 1], sigma[2, 2]])), 1e-3))
                shear = strain - strain.sum() / 3
                if shear.norm() > yield_strain:
                    strain -= (1 - yield_strain / shear.norm()) * shear
                stress = ti.Matrix.zero(ti.f32, 3, 3)
                for d in ti.static(range(3)):
                    sigma[d, d] = ti.exp(strain[d])
                    stress[d, d] = 2 * mu * strain[d] + lam * strain.sum()
                deformation[p] = u @ sigma @ w.transpose()
                slope = dx * (affine[p] + stress_factor * u @ stress @ u.transpose())

                base = ti.cast(x[p] / dx - 0.5, ti.i32)
                f = x[p] / dx - base
                weights = [0.5 * (1.5 - f) ** 2, 0.75 - (f - 1) ** 2, 0.5 * (f - 0.5) ** 2]
                velocity = v[p]
                for i, j, k in ti.static(ti.ndrange(3, 3, 3)):
                    momentum = velocity + slope @ (ti.Vector([i, j, k]) - f)
                    weight = weights[i].x * weights[j].y * weights[k].z
                    grid[base + ti.Vector([i, j, k])] += weight * ti.math.vec4(momentum, 1.0)

            for node in ti.grouped(grid):
                if grid[node].w > 0:
                    moved = grid[node] / grid[node].w
                    moved.y += dt * gravity
                    if node.y <= floor_node:
                        moved.y = ti.max(moved.y, 0.0)
                    grid[node] = moved

            for p in x:
                base = ti.cast(x[p] / dx - 0.5, ti.i32)
                f = x[p] / dx - base
                weights = [0.5 * (1.5 - f) ** 2, 0.75 - (f - 1) ** 2, 0.5 * (f - 0.5) ** 2]
                velocity = ti.Vector.zero(ti.f32, 3)
                moment = ti.Matrix.zero(ti.f32, 3, 3)
                for i, j, k in ti.static(ti.ndrange(3, 3, 3)):
                    weight = weights[i].x * weights[j].y * weights[k].z
                    share = weight * grid[base + ti.Vector([i, j, k])].xyz
                    velocity += share
                    moment += share.outer_product(ti.Vector([i, j, k]) - f)
                v[p] = velocity
                affine[p] = 4 / dx * moment
                x[p] += dt * velocity

        kernel: Callable[[], None] = ti.kernel(step)
        return kernel
