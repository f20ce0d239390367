"""The problems of a campaign. To add a kind, add an entry to PROBLEMS."""
import math
import random
from collections.abc import Callable, Mapping

from gsis_tools.command import Option
from gsis_tools.study.plan import options_of

Draw = Callable[[random.Random], str]
# Option: its value, or how to draw it. mesh.NAME is a constant of the mesh. A value may hold further options, for
# those that must agree with it.
Problem = Mapping[str, str | Draw]

# By rising mass. Kn is the first species', so the lightest goes first.
SPECIES = ("H2", "He", "CH4", "NH3", "H2O", "Ne", "N2", "air", "O2", "Ar", "CO2", "Kr", "Xe", "SF6")
TRACE_ODDS = 0.4


def one_of(*values: str | float) -> Draw:
    return lambda dice: str(dice.choice(values))


def spread(low: float, high: float, form: str = "{}") -> Draw:
    """Even in the logarithm."""
    return lambda dice: form.format(f"{low * (high / low) ** dice.random():.3g}")


def _shares(dice: random.Random, count: int) -> str:
    weights = [dice.uniform(1, 5) for _ in range(count)]
    if count > 1 and dice.random() < TRACE_ODDS:
        weights[dice.randrange(count)] *= 10 ** dice.uniform(-7, -2)
    return ",".join(f"{weight / math.fsum(weights):.7g}" for weight in weights)


def gas(*counts: int, pure_at: str = "") -> Draw:
    """One of `counts` species, one of them often a trace. The boundary `pure_at` admits only the lightest."""
    def draw(dice: random.Random) -> str:
        count = dice.choice(counts)
        names = ",".join(SPECIES[i] for i in sorted(dice.sample(range(len(SPECIES)), count)))
        pure = f" -bc_{pure_at}_mole_fractions 1{',0' * (count - 1)}" if pure_at else ""
        return f"{names} -mole_fractions {_shares(dice, count)}{pure}"
    return draw


def lampis(name: str) -> Problem:
    """A Cercignani-Lampis wall."""
    return {f"bc_{name}_{part}_accommodation": spread(least, 1)
            for part, least in (("tangential", 0.4), ("normal", 0.1), ("internal", 0.1))}


GAS = gas(1, 2, 2, 2, 3)
PURGED = one_of(*(f"{purge},{dirt}" for purge in ("H2", "He", "N2") for dirt in ("H2O", "CO2", "Xe")))
KN = spread(1e-3, 100)
PLANE: Problem = {"gas": GAS, "mesh.triangles": one_of(0, 0, 1)}
VESSELS: Problem = {**PLANE, "case": "channel", "kn": KN, "bc_inlet_type": "reservoir", "bc_outlet_type": "reservoir"}
COARSE: Problem = {"mesh.nx": one_of(12, 14, 17, 20), "mesh.ny": one_of(10, 13, 16), "mesh.triangles": one_of(0, 1)}
HYPERSONIC: Problem = {**COARSE, "gas": gas(1, 1, 2), "kn": spread(0.003, 1), "mach": spread(5, 25)}
ONE_CENTIMETRE: Problem = {"units": "si", "mesh_scale": "10mm"}
LIGHT_GASES = one_of("He", "H2", "N2", "He,H2", "He,Ne")

PROBLEMS: dict[str, Problem] = {
    "plates": {"case": "plates", "gas": GAS, "kn": KN, "bc_right_velocity": spread(0.01, 1, "0,{}"),
               "bc_right_temperature": spread(0.5, 3), "bc_left_accommodation": one_of(1, 1, 0.5)},
    "cavity": {**PLANE, "case": "cavity", "kn": KN, "mach": spread(0.01, 1), "bc_lid_temperature": spread(0.7, 2)},
    "channel": {**VESSELS, "mesh.length": one_of(2, 5, 20, 100), "bc_outlet_pressure_ratio": spread(0.01, 0.95),
                "bc_walls_accommodation": one_of(1, 1, 0.8)},
    "tube": {**PLANE, "case": "tube", "kn": KN, "mesh.length": one_of(0, 1, 5, 20), "mesh.ny": "10"},
    "cylinder": {**PLANE, "case": "cylinder", "kn": KN, "mach": spread(0.1, 12),
                 "bc_cylinder_temperature": spread(0.7, 3)},
    "shock": {"case": "shock", "gas": GAS, "mach": spread(1.3, 8)},
    "counterflow": {**VESSELS, "gas": gas(2, 2, 3, pure_at="inlet"), "bc_outlet_pressure_ratio": spread(0.1, 1)},
    "nozzle": {**PLANE, "case": "nozzle_axi", "kn": KN, "bc_wall_temperature": spread(0.5, 2)},
    "sphere": {**PLANE, "case": "sphere", "kn": KN, "mach": spread(0.1, 12), "bc_sphere_temperature": spread(0.7, 3)},
    "pumped_slit": {**PLANE, "case": "separation", "pressure": spread(0.2, 5000),
                    "bc_outlet_litres_per_second": spread(5, 150)},
    "gas_lock": {**PLANE, "case": "gas_lock_axi", "pressure": spread(1, 100), "bc_purge_sccm": spread(5, 500),
                 "gas": PURGED},
    "knudsen_pump": {**PLANE, "case": "thermal_creep", "pressure": spread(1, 1e4)},
    "rotor": {**PLANE, "case": "rotor", "pressure": spread(0.01, 1000), "mesh.outer": one_of(1.2, 2, 4),
              "bc_rotor_angular_velocity": spread(1000, 2e5, "{}rpm"), "bc_rotor_accommodation": one_of(1, 1, 0.8)},
    "radiating": {**PLANE, "case": "sphere", "units": "si", "mesh_scale": "10mm", "pressure": spread(0.01, 100),
                  "mach": spread(1, 12), "bc_sphere_emissivity": spread(0.05, 1)},
    "hot_spot": {**PLANE, "case": "cavity", "kn": KN, "mach": spread(0.01, 1),
                 "bc_walls_temperature": spread(0.1, 3, "1+{}*exp(-20*((x-0.3)^2+y^2))")},
    "uneven_inlet": {**VESSELS, "bc_inlet_type": one_of("reservoir", "pressure"),
                     "bc_inlet_temperature": spread(0.1, 2, "1+{}*y*(1-y)"),
                     "bc_outlet_pressure_ratio": one_of(0, 0.1, 0.5, 0.9),
                     "bc_walls_outgassing": spread(1e-4, 0.1, "{}*exp(-x)")},
    "lampis_plates": {"case": "plates", "gas": GAS, "kn": KN, "bc_right_velocity": spread(0.01, 1, "0,{}"),
                      "bc_right_temperature": spread(0.5, 3), **lampis("left"), **lampis("right")},
    "lampis_tube": {**PLANE, "case": "tube", "kn": KN, "mesh.length": one_of(1, 5), "mesh.ny": "8", **lampis("wall")},
    "lampis_cylinder": {**PLANE, "case": "cylinder", "kn": KN, "mach": spread(0.1, 8), "mesh.nx": "32", "mesh.ny": "24",
                        "bc_cylinder_temperature": spread(0.7, 3), **lampis("cylinder")},
    "elbow": {"case": "elbow", "gas": gas(1, 1, 2), "kn": spread(0.01, 1e4), "mesh.size": "0.45",
              "bc_wall_temperature": spread(0.5, 2), "bc_wall_accommodation": one_of(1, 1, 0.8)},
    "lampis_elbow": {"case": "elbow", "gas": gas(1), "kn": spread(0.01, 1e4), "mesh.size": "0.5", **lampis("wall")},
    "chamber": {"case": "chamber", "gas": gas(1, 1, 2), "mesh.size": "60", "bc_feed_sccm": spread(0.1, 3000),
                "bc_wafer_temperature": spread(250, 700)},
    "satellite": {"case": "satellite", "gas": one_of("O", "N2", "air"), "pressure": spread(1e-6, 1e-3),
                  "mesh.size": "0.07", "bc_far_velocity": spread(10, 3000, "7600,{},0")},
    "fast_cylinder": {**HYPERSONIC, "case": "cylinder", "bc_cylinder_temperature": spread(1, 5),
                      "bc_cylinder_accommodation": one_of(1, 1, 0.95, 0.7)},
    "fast_sphere": {**HYPERSONIC, "case": "sphere", "bc_sphere_temperature": spread(1, 5),
                    "bc_sphere_accommodation": one_of(1, 1, 0.95, 0.7)},
    "thin_stream": {**COARSE, "case": one_of("cylinder", "sphere"), "gas": gas(2), "kn": spread(3, 300),
                    "mach": spread(1, 8)},
    "cold_plate": {**ONE_CENTIMETRE, "case": "plates", "gas": LIGHT_GASES, "pressure": spread(1e-5, 1e3),
                   "bc_left_temperature": spread(4, 30), "bc_left_accommodation": one_of(1, 1, 0.6, 0.2)},
    "hot_plate": {**ONE_CENTIMETRE, "case": "plates", "gas": gas(1, 2), "pressure": spread(1e-5, 1e3),
                  "bc_left_temperature": spread(1500, 3000), "bc_left_accommodation": one_of(1, 1, 0.6, 0.2)},
    "extreme_lid": {**ONE_CENTIMETRE, "case": "cavity", "mach": "0", "gas": LIGHT_GASES, "pressure": spread(1e-4, 300),
                    "bc_lid_temperature": one_of(10, 30, 1500, 3000), "mesh.nx": "10", "mesh.ny": "10"},
    "expansion": {**PLANE, "case": "tube", "kn": spread(1e-3, 1), "bc_outlet_type": "reservoir",
                  "bc_outlet_pressure_ratio": spread(1e-6, 0.1), "mesh.nx": "8", "mesh.ny": "6",
                  "mesh.length": one_of(0, 1, 5)},
    "strong_lock": {"case": "gas_lock_axi", "gas": PURGED, "pressure": spread(5, 200),
                    "bc_purge_sccm": spread(300, 5000)},
    "crowded_shock": {"case": "shock", "gas": gas(4, 5, 6), "mach": spread(1.5, 8)},
    "crowded_duct": {"case": "channel", "gas": gas(4, 5, 6), "kn": spread(3e-3, 1), "mesh.nx": "12", "mesh.ny": "6",
                     "bc_outlet_pressure_ratio": spread(1e-3, 0.5)},
}


def draw(seed: int, number: int) -> tuple[str, list[Option]]:
    """The kind and options of a run. The kinds take turns, and no run depends on those before it."""
    kind = list(PROBLEMS)[(number - 1) % len(PROBLEMS)]
    dice = random.Random(f"{seed}/{number}")
    text = " ".join(f"-{name} {value if isinstance(value, str) else value(dice)}"
                    for name, value in PROBLEMS[kind].items())
    words = text.split()
    return kind, options_of([], {name[1:]: value for name, value in zip(words[::2], words[1::2], strict=True)})
