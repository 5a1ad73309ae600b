"""MLS-MPM between frictionless walls, as a Taichi user would write it.

A dense grid that just fits the motion, single precision, constants compiled in, one SVD for each particle of
a solid and none for a liquid, and one kernel for the whole step.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import taichi as ti
from particle_state import Floats, Particles
from taichi_materials import Material, TaichiFunction, gaps, is_fluid, make_solid

NODE_REACH = 0.49  # cells; a wall stops the nodes that are this near, as in Pliant


@dataclass(frozen=True)
class Problem:
    cell_size: float
    time_step: float
    gravity: list[float]
    materials: list[Material]  # of each body
    walls: Floats  # the lowest corner and the highest, infinite where there is no wall


def before_last_deformation(particles: Particles, time_step: float) -> Particles:
    """A frame of Pliant's has applied its velocity gradient. A step here begins with that, so undo it."""
    change = np.eye(3, dtype=np.float32) + np.float32(time_step) * particles.gradient
    return replace(particles, deformation=np.linalg.solve(change, particles.deformation).astype(np.float32))


class TaichiMpm:
    def __init__(self, problem: Problem, start: Particles, reach: Floats, threads: int, cache: Path) -> None:
        """`reach` has the lowest and the highest corner of the motion. Compiled kernels go in `cache`."""
        ti.init(arch=ti.cpu, cpu_max_num_threads=threads, offline_cache_file_path=str(cache))
        dx = problem.cell_size
        self.problem = problem
        # Particles are kept in this box, and so on the grid. Whole cells keep a cached kernel valid.
        box = np.clip(dx * (np.round(reach / dx).astype(float) + np.array([[-1], [1]])), *problem.walls)
        first_node = np.floor(box[0] / dx - 0.501)
        self.origin = (first_node * dx).astype(np.float32)
        self.box = (box - self.origin).tolist()
        self.shape = tuple(int(n) for n in np.floor(box[1] / dx - 0.499) + 3 - first_node)
        walls = problem.walls / dx - first_node + np.array([[NODE_REACH], [-NODE_REACH]])
        self.wall_nodes = (
            np.clip([np.floor(walls[0]), np.ceil(walls[1])], -1, self.shape).astype(int).tolist()
        )
        self.masses = [float(start.mass[start.body == body][0]) for body in range(len(problem.materials))]

        count = len(start)
        self.body = ti.field(ti.i32, count)
        self.x = ti.Vector.field(3, ti.f32, count)
        self.v = ti.Vector.field(3, ti.f32, count)
        self.affine = ti.Matrix.field(3, 3, ti.f32, count)
        self.deformation = ti.Matrix.field(3, 3, ti.f32, count)  # of a solid
        self.volume_strain = ti.field(ti.f32, count)  # of a liquid
        self.plastic_volume = ti.field(ti.f32, count)
        self.grid = ti.Vector.field(4, ti.f32, self.shape)  # momentum and mass
        self.step = self.make_step()
        self.load(start)
        self.run(1)  # compiles

    def load(self, particles: Particles) -> None:
        self.loaded = particles
        self.body.from_numpy(particles.body)
        self.x.from_numpy(particles.position - self.origin)
        self.v.from_numpy(particles.velocity)
        self.affine.from_numpy(particles.gradient)
        self.deformation.from_numpy(particles.deformation)
        self.plastic_volume.from_numpy(particles.plastic_volume)
        self.volume_strain.from_numpy(np.linalg.slogdet(particles.deformation)[1].astype(np.float32))
        ti.sync()

    def run(self, steps: int) -> None:
        for _ in range(steps):
            self.step()
        ti.sync()

    def state(self) -> Particles:
        """In the order in which they were loaded."""
        deformation = self.deformation.to_numpy()
        liquid = np.array([is_fluid(material) for material in self.problem.materials])[self.loaded.body]
        deformation[liquid] = np.exp(self.volume_strain.to_numpy()[liquid, None, None] / 3) * np.eye(3)
        return replace(
            self.loaded,
            position=self.x.to_numpy() + self.origin,
            velocity=self.v.to_numpy(),
            gradient=self.affine.to_numpy(),
            deformation=deformation,
            plastic_volume=self.plastic_volume.to_numpy(),
        )

    def make_liquid_update(self, material: Material) -> TaichiFunction:
        affine, volume_strain, plastic_volume = self.affine, self.volume_strain, self.plastic_volume
        dt, settle = self.problem.time_step, gaps()
        modulus, viscosity = material["bulk_modulus"], material["viscosity"]

        def update(p: ti.i32) -> ti.math.mat3:
            gradient = affine[p]
            trial = volume_strain[p] + 3 * ti.log(ti.max(1 + dt / 3 * gradient.trace(), 1e-3))
            strain, gap = settle(trial, plastic_volume[p])
            volume_strain[p], plastic_volume[p] = strain, gap
            viscous = viscosity * ti.exp(strain) * (gradient + gradient.transpose())
            return modulus * strain * ti.Matrix.identity(ti.f32, 3) + viscous

        return ti.func(update)

    def make_solid_update(self) -> TaichiFunction:
        """For all the solids, which share the code of the SVD."""
        affine, deformation, plastic_volume = self.affine, self.deformation, self.plastic_volume
        dt, materials = self.problem.time_step, self.problem.materials
        solids = {body: make_solid(m) for body, m in enumerate(materials) if not is_fluid(m)}
        bodies = list(solids)

        def diagonal_of(d: ti.math.vec3) -> ti.math.mat3:
            return ti.Matrix([[d.x, 0.0, 0.0], [0.0, d.y, 0.0], [0.0, 0.0, d.z]])

        diagonal = ti.func(diagonal_of)

        def update(p: ti.i32, body: ti.i32) -> ti.math.mat3:
            moved = (ti.Matrix.identity(ti.f32, 3) + dt * affine[p]) @ deformation[p]
            u, sigma, w = ti.svd(moved)
            strain = ti.log(ti.max(ti.abs(ti.Vector([sigma[0, 0], sigma[1, 1], sigma[2, 2]])), 1e-3))
            stress = ti.Vector.zero(ti.f32, 3)
            for b in ti.static(bodies):
                if body == b:
                    packing = plastic_volume[p] if ti.static(solids[b].changes_volume) else 0.0
                    if ti.static(solids[b].flows):
                        projected = solids[b].project(strain, packing)
                        strain, packing = projected.xyz, projected.w
                        moved = u @ diagonal(ti.exp(strain)) @ w.transpose()
                    if ti.static(solids[b].changes_volume):
                        plastic_volume[p] = packing
                    stress = solids[b].stress(strain, packing)
            deformation[p] = moved
            return u @ diagonal(stress) @ u.transpose()

        return ti.func(update)

    def make_step(self) -> Callable[[], None]:
        body, x, v, affine, grid = self.body, self.x, self.v, self.affine, self.grid
        dx, dt, materials = self.problem.cell_size, self.problem.time_step, self.problem.materials
        gravity, (lowest, highest) = ti.Vector(self.problem.gravity), map(ti.Vector, self.box)
        (low_wall, high_wall), masses, body_count = self.wall_nodes, self.masses, len(materials)
        stress_factors = [-4 * dt / (material["density"] * dx) for material in materials]
        # An update deforms a particle, and gives its Kirchhoff stress.
        update_solid = self.make_solid_update()
        update_liquid = {b: self.make_liquid_update(m) for b, m in enumerate(materials) if is_fluid(m)}
        liquids = list(update_liquid)
        has_solids = len(liquids) < body_count

        # Taichi reads a kernel's annotations as its own types, and has none for "returns nothing".
        def step():  # type: ignore[no-untyped-def]
            for node in ti.grouped(grid):
                grid[node] = ti.Vector.zero(ti.f32, 4)

            for p in x:
                own = body[p] if ti.static(body_count > 1) else 0
                stress = ti.Matrix.zero(ti.f32, 3, 3)
                is_solid = True
                for b in ti.static(liquids):
                    if own == b:
                        stress, is_solid = update_liquid[b](p), False
                if ti.static(has_solids):  # noqa: SIM102 (the outer test is made by the compiler)
                    if is_solid:
                        stress = update_solid(p, own)
                mass = ti.Vector(masses)[own]
                slope = dx * affine[p] + ti.Vector(stress_factors)[own] * stress

                base = ti.cast(x[p] / dx - 0.5, ti.i32)
                f = x[p] / dx - base
                weights = [0.5 * (1.5 - f) ** 2, 0.75 - (f - 1) ** 2, 0.5 * (f - 0.5) ** 2]
                velocity = v[p]
                for i, j, k in ti.static(ti.ndrange(3, 3, 3)):
                    momentum = velocity + slope @ (ti.Vector([i, j, k]) - f)
                    weight = mass * weights[i].x * weights[j].y * weights[k].z
                    grid[base + ti.Vector([i, j, k])] += weight * ti.math.vec4(momentum, 1.0)

            for node in ti.grouped(grid):
                if grid[node].w > 0:
                    moved = grid[node].xyz / grid[node].w + dt * gravity
                    for d in ti.static(range(3)):
                        if node[d] <= low_wall[d]:
                            moved[d] = ti.max(moved[d], 0.0)
                        if node[d] >= high_wall[d]:
                            moved[d] = ti.min(moved[d], 0.0)
                    grid[node].xyz = moved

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
                x[p] = ti.math.clamp(x[p] + dt * velocity, lowest, highest)

        kernel: Callable[[], None] = ti.kernel(step)
        return kernel
