"""The models of docs/materials.md that the standard scenes use, as Taichi functions of principal strains.

A material is its table in the scene file. Its constants are compiled into the functions.
"""

import math
from dataclasses import dataclass
from typing import Any

import taichi as ti

Material = dict[str, Any]
TaichiFunction = Any
vec4 = ti.math.vec4
LARGEST_GAP = 0.5


@dataclass(frozen=True)
class Solid:
    """Both functions take the principal strains and the plastic volume strain."""

    stress: TaichiFunction  # gives the principal Kirchhoff stresses
    project: TaichiFunction = None  # gives those four after plastic flow
    changes_volume: bool = False

    @property
    def flows(self) -> bool:
        return self.project is not None


def is_fluid(material: Material) -> bool:
    return material.get("elasticity") == "fluid"


def lame_constants(material: Material) -> tuple[float, float]:
    ratio = material["poisson_ratio"]
    mu = material["youngs_modulus"] / (2 * (1 + ratio))
    return mu, 2 * mu * ratio / (1 - 2 * ratio)


def gaps() -> TaichiFunction:
    def settle(trial: ti.f32, gap: ti.f32) -> ti.math.vec2:
        """The elastic volume strain and the gap of material that holds no tension."""
        total = trial + gap
        return ti.math.vec2(ti.min(total, 0.0), ti.math.clamp(total, 0.0, LARGEST_GAP))

    return ti.func(settle)


def hencky(material: Material) -> TaichiFunction:
    mu, lam = lame_constants(material)

    def stress(strain: ti.math.vec3, _: ti.f32) -> ti.math.vec3:
        return 2 * mu * strain + lam * strain.sum()

    return ti.func(stress)


def corotated(material: Material) -> TaichiFunction:
    mu, lam = lame_constants(material)

    def stress(strain: ti.math.vec3, _: ti.f32) -> ti.math.vec3:
        stretch = ti.exp(strain)
        ratio = stretch.x * stretch.y * stretch.z
        return 2 * mu * stretch * (stretch - 1) + lam * ratio * (ratio - 1)

    return ti.func(stress)


def von_mises(material: Material) -> TaichiFunction:
    radius = math.sqrt(2 / 3) * material["yield_stress"] / (2 * lame_constants(material)[0])

    def project(strain: ti.math.vec3, plastic_volume: ti.f32) -> ti.math.vec4:
        shear = strain - strain.sum() / 3
        return vec4(strain - (1 - radius / ti.max(shear.norm(), radius)) * shear, plastic_volume)

    return ti.func(project)


def drucker_prager(material: Material) -> TaichiFunction:
    """Without cohesion."""
    mu, lam = lame_constants(material)
    slope = math.sin(math.radians(material["friction_angle"])) * (lam + 2 * mu / 3) / (math.sqrt(2) * mu)
    settle = gaps()

    def project(strain: ti.math.vec3, plastic_volume: ti.f32) -> ti.math.vec4:
        volume, gap = settle(strain.sum(), plastic_volume)
        shear = strain - strain.sum() / 3
        return vec4(ti.min(-slope * volume / ti.max(shear.norm(), 1e-20), 1.0) * shear + volume / 3, gap)

    return ti.func(project)


def snow(material: Material) -> Solid:
    mu, lam = lame_constants(material)
    lowest, highest = math.log1p(-material["critical_compression"]), math.log1p(material["critical_stretch"])
    exponent = material["hardening_exponent"]

    def stiffening_of(plastic_volume: ti.f32) -> ti.f32:
        return ti.exp(ti.math.clamp(exponent * (1 - ti.exp(ti.min(plastic_volume, 10.0))), -30.0, 5.0))

    def energy_of(strain: ti.math.vec3) -> ti.f32:
        return mu * strain.norm_sqr() + lam / 2 * strain.sum() ** 2

    stiffening, energy, unhardened = ti.func(stiffening_of), ti.func(energy_of), hencky(material)

    def project(trial: ti.math.vec3, plastic_volume: ti.f32) -> ti.math.vec4:
        strain = ti.math.clamp(trial, lowest, highest)
        packed = plastic_volume + (trial - strain).sum()
        budget = energy(trial) * stiffening(plastic_volume) / stiffening(packed)
        if energy(strain) > budget:  # the clamp has added energy, so the squeezed axes give way too
            held = ti.cast(trial > highest, ti.f32)
            across = -lam * held.sum() * highest / (2 * mu + lam * (3 - held.sum()))
            least = highest * held + ti.math.clamp(across, lowest, highest) * (1 - held)
            share = (budget - energy(least)) / ti.max(energy(strain) - energy(least), 1e-30)
            strain = least + ti.math.clamp(share, 0.0, 1.0) * (strain - least)
        return vec4(strain, plastic_volume + (trial - strain).sum())

    def stress(strain: ti.math.vec3, plastic_volume: ti.f32) -> ti.math.vec3:
        return stiffening(plastic_volume) * unhardened(strain, plastic_volume)

    return Solid(ti.func(stress), ti.func(project), changes_volume=True)


def make_solid(material: Material) -> Solid:
    plasticity = material.get("plasticity")
    if plasticity == "snow":
        return snow(material)
    stress = {"hencky": hencky, "corotated": corotated}[material.get("elasticity", "hencky")](material)
    if plasticity == "drucker_prager":
        return Solid(stress, drucker_prager(material), changes_volume=True)
    return Solid(stress, von_mises(material) if plasticity == "von_mises" else None)
