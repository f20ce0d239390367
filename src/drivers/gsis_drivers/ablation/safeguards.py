"""The safeguards of the solver. To add one, add a row here and to docs/safeguards.md."""
from collections.abc import Mapping
from typing import NamedTuple


class Safeguard(NamedTuple):
    name: str
    off: Mapping[str, str]  # the values in a tuning.h that switch it off
    test: str  # the test that must then fail, as pytest names it within tests/


def flow(name: str) -> str:
    return f"test_safeguards.py::test_converges[{name}]"


def grid(name: str) -> str:
    return f"test_safeguards.py::test_the_velocity_grid_stays_small[{name}]"


SAFEGUARDS = (
    # src/gas
    Safeguard("Fade of the thermal force", {"FOURIER_EXCESS": "1e30"},
              "test_mixtures.py::test_a_gas_without_collisions_does_not_separate[1.001]"),
    Safeguard("Bound on the thermal force's shift", {"MOST_SHIFT": "1e30"}, flow("thin_plates")),
    Safeguard("Bound on a target's cooling", {"MOST_COOLING": "1e30"}, flow("strong_shock")),
    Safeguard("Floor under the heat flux in that fade", {"ROUND_OFF_HEAT_FLUX": "0"}, flow("dense_plates")),
    Safeguard("Regularisation of the fit of phi", {"FIT_REGULARISATION": "0"},
              "test_mixtures.py::test_splitting_a_species_in_two"),
    # src/kinetic
    Safeguard("Bound on a target's warming", {"MOST_WARMING": "1e30"}, flow("trace_in_a_shock")),
    Safeguard("Bound on a target's heat flux", {"MOST_HEAT_FLUX": "1e30"}, flow("strong_shock")),
    Safeguard("Exact moments of the targets", {"CONTROL_FREE_KNUDSEN": "1e-30"}, flow("sweeps_alone")),
    Safeguard("Their fade on a poor grid", {"CONTROL_FULL_ERROR": "1e29", "CONTROL_NONE_ERROR": "1e30"},
              flow("orifice")),
    Safeguard("Their stricter fade in a thin gas", {"CONTROL_STRICTNESS": "0"},
              "test_cold_starts.py::test_a_cold_thin_jet_settles_on_a_coarse_velocity_grid"),
    Safeguard("Positivity limiter", {"LIMITER_MARGIN": "-1e30"},
              "test_safeguards.py::test_f_stays_positive_in_a_shadow"),
    Safeguard("Floor under f", {"LEAST_F": "-1e30"}, flow("strong_shock")),
    Safeguard("Passes between mirrors", {"TRAPPING_SHARE": "2"}, flow("oblique_mirrors")),
    Safeguard("The same for finite volumes", {"TRAPPING_PRODUCT": "2"}, flow("fv_mirrors")),
    Safeguard("Under-relaxation of finite volumes", {"LEAST_UNDER_RELAXATION": "0"}, flow("fv_mirrors")),
    Safeguard("Fade of the change in a stored f", {"LAG_SOURCE_KNUDSEN": "1e30"}, flow("fv_stream")),
    Safeguard("Fade of its Maxwellian correction", {"LAG_MAXWELLIAN_KNUDSEN": "1e30"}, flow("fv_thin_cylinder")),
    Safeguard("Exact moments in a dense gas on any grid", {"CONTROL_DENSE_KNUDSEN": "1e-30"},
              flow("plates_on_few_velocities")),
    Safeguard("Bound on the slope of g", {"STEEPEST_TARGET": "1e30"}, flow("steep_shadow")),
    Safeguard("Bound on an oblique mirror's scaling", {"OBLIQUE_MOST_RATIO": "1e30"}, flow("cold_mirror")),
    # src/kinetic/flight
    Safeguard("Floor under a shadow", {"DARKEST_SHADOW": "0"}, flow("shadow")),
    Safeguard("Smoothing of gathered fluxes", {"SMOOTH_FLUXES": "0"}, flow("sharp_shadow")),
    Safeguard("Conservation of what is gathered", {"CONSERVE_GATHERED": "0"}, flow("plume")),
    Safeguard("Floor under the species' slip", {"LEAST_SLIP": "0"}, "test_first_flight.py::test_a_plume_against_dsmc"),
    # src/synthetic
    Safeguard("Shock sensor", {"SENSOR_JUMP": "1e10"}, flow("dense_counterflow")),
    Safeguard("First order at a steep pressure", {"SENSOR_STEP": "1e30"}, flow("counterflow")),
    Safeguard("The same against a stream", {"SENSOR_UPSTREAM": "0"}, flow("swept_trace")),
    Safeguard("Rusanov's flux at a jump", {"RUSANOV_ODDS": "0"}, flow("slow_counterflow")),
    Safeguard("More of it in supersonic flow", {"RUSANOV_SUPERSONIC_ODDS": "0"},
              "test_convergence.py::test_a_strong_bow_shock_settles_in_a_dense_gas[0.005]"),
    Safeguard("The sweep's flux on fine cells", {"BLEND_PATH": "1e10"},
              "test_benchmarks.py::test_slot_transmission[sweep]"),
    Safeguard("The cells' moments on coarse ones", {"BLEND_PATH": "0"}, flow("dense_plates")),
    Safeguard("Bound on the nominal viscosity", {"LONGEST_PATH": "1e30"}, flow("thin_cavity")),
    Safeguard("Knudsen diffusion", {"KNUDSEN_DIFFUSION": "0"}, flow("orifice")),
    Safeguard("Its absence under a body force", {"STRATIFIED_DIFFUSION": "1"}, flow("stratified")),
    Safeguard("Scaling of a wall's response", {"MOST_SHORTFALL": "0"}, flow("grazing_stream")),
    Safeguard("Fixed state in nearly empty cells", {"EMPTY_SHARE": "1e-30"}, flow("empty_wake")),
    Safeguard("Penalty in a thin gas", {"PENALTY_GAP": "1e10"}, flow("cold_fast_plate")),
    Safeguard("The sweep's moments after a failed solve", {"FALL_BACK_ON_SWEEP": "0"}, flow("hot_fast_plate")),
    Safeguard("Restoring a closed species' amount", {"RESTORING_CLOSED": "0"}, flow("conduction")),
    Safeguard("Restoring a shock's place", {"RESTORING_SHOCK": "0"}, flow("light_trace_in_a_shock")),
    Safeguard("Floor under the throughput", {"STILL_THROUGHPUT": "0"}, flow("rest")),
    Safeguard("The mixture's share in each sensor", {"SENSOR_SHARED": "0"}, flow("centrifuge")),
    Safeguard("First order in a faint tail", {"SENSOR_FADING": "1e30"}, flow("vanishing_trace")),
    Safeguard("Least speed of the low-Mach dissipation", {"LEAST_MACH": "0"}, flow("slow_duct")),
    Safeguard("The mixture's speed of sound for coupled species", {"COUPLING_DRAG": "1e30"}, flow("creeping_mixture")),
    Safeguard("Smooth change of the upwind side", {"UPWIND_SMOOTHING": "1e-100"}, flow("dense_rotor")),
    Safeguard("The same for Rusanov's speed", {"RUSANOV_SMOOTHING": "0"}, flow("warm_duct")),
    Safeguard("Limiter towards a boundary face", {"BOUNDARY_LIMITER": "0"}, flow("stopped_stream")),
    Safeguard("More Knudsen diffusion in empty cells", {"EMPTY_KNUDSEN_DIFFUSION": "KNUDSEN_DIFFUSION"},
              flow("shiny_sphere")),
    Safeguard("Less of it on coarse cells", {"RESOLVED_PATH": "0"}, flow("dense_creep")),
    Safeguard("A wall keeps the arrivals straight from a source", {"DIRECT_KEPT": "0"}, flow("struck_plate")),
    Safeguard("Penalty on a far velocity or temperature", {"FREE_GAP": "1e30"}, flow("xenon_in_a_shock")),
    Safeguard("Penalty on a far density", {"FREE_GROWTH": "1e-30"}, flow("strong_purge")),
    Safeguard("Newton's start follows the sweep in a thin gas", {"START_REACH": "1e30"}, flow("hot_cylinder")),
    Safeguard("It follows a large change of density in any gas", {"START_COMPRESSION": "1e30"}, flow("coarse_shadow")),
    # src/synthetic/newton
    Safeguard("Pseudo-time in a cold start", {"FIRST_CFL": "1e12"}, flow("hot_plate")),
    Safeguard("Local pseudo-time steps", {"LOCAL_GROWTH": "1e30"}, flow("jet")),
    Safeguard("Bound on a step", {"LONGEST_STEP": "1e30"}, flow("hot_plate")),
    Safeguard("Bound on a step in ln p", {"LONGEST_LOG_STEP": "1e30"}, flow("cold_lid")),
    Safeguard("Artificial diffusion in a cold start", {"HARD_STEP": "1e30"}, flow("bow_shock")),
    Safeguard("Steps within the flow's own speed", {"INERTIAL_SHARE": "1e30"}, flow("vortex")),
    Safeguard("Short steps between long ones", {"DENSE_KNUDSEN": "0"}, flow("dense_plates")),
    Safeguard("Further attempts at a cold start", {"COLD_ATTEMPTS": "1"}, flow("trace_in_a_strong_shock")),
    Safeguard("Rejection of a very long step", {"REJECTED_STEP": "1e30"}, flow("thin_cold_plate")),
    Safeguard("Bound on the state of a cell that fills", {"MOST_FILLING": "1e30"}, flow("heavy_trace_in_a_shock")),
    Safeguard("Bisection of a cycle of two steps", {"CYCLE_GAP": "0"}, flow("steep_tail")),
    Safeguard("Shorter pseudo-time step after GMRES fails", {"CFL_INEXACT": "0.03"},
              "test_convergence.py::test_a_failing_inner_solve_never_ends_as_converged"),
    Safeguard("Artificial diffusion once GMRES is slow", {"HARD_KRYLOV": "1000"}, flow("fast_vortex")),
    # src/boundary
    Safeguard("Sonic limit of a pressure inlet", {"MOST_INLET_MACH": "1e30"},
              "test_safeguards.py::test_a_pressure_inlet_chokes_and_delivers_its_composition"),
    Safeguard("Supersonic species at that inlet", {"SUPERSONIC_INLET": "1e30"},
              "test_safeguards.py::test_a_pressure_inlet_chokes_and_delivers_its_composition"),
    Safeguard("First guess of the openings' composition", {"NEAREST_OPENING": "1e30"}, flow("flushed_duct")),
    Safeguard("A pressure boundary acts as a reservoir in a thin gas", {"THIN_BEGINS": "1e30", "THIN_ENDS": "1e31"},
              "test_figures.py::test_pressure_ends_in_a_thin_gas"),
    Safeguard("Bound on a step of a wall's own temperature", {"ADIABATIC_FACTOR": "1e30"}, flow("shiny_cylinder")),
    Safeguard("Floor under a radiating wall's guessed temperature", {"COLDEST_LEE": "0"}, grid("radiating_lee")),
    Safeguard("Bound on the grid's error in an emission", {"MOST_BIAS": "1e30"}, flow("hot_lampis_sphere")),
    Safeguard("Floor under a Cercignani-Lampis wall's spread", {"NARROWEST_SCATTERING": "-1e30"},
              flow("backscattering_cylinder")),
    Safeguard("Floor under its normal energy", {"LEAST_NORMAL_ENERGY": "-1e30"}, flow("cold_lampis_sphere")),
    Safeguard("Bound on its series", {"LARGEST_SERIES": "1e30"}, flow("cold_lampis_sphere")),
    # src/solver
    Safeguard("Low weight of empty cells in the change", {"CHANGE_FAINT_SHARE": "0"}, flow("dark_shadow")),
    Safeguard("Speed of a gas that conducts heat", {"CONDUCTION_SPEED": "0"}, flow("stratified")),
    Safeguard("Speed of a gas at rest", {"ROUND_OFF_SPEED": "0"}, flow("rest")),
    Safeguard("Mass balance in the stopping test", {"MASS_TOLERANCE": "1e30"},
              "test_safeguards.py::test_slow_sweeps_go_on_until_the_mass_balances"),
    Safeguard("Short history with a stored f", {"ANDERSON_DEPTH_STORED_F": "20"}, flow("fv_mirrors")),
    Safeguard("The change with equal weights for all cells", {"CHANGE_BY_CELL": "0"},
              "test_safeguards.py::test_a_small_body_in_a_vast_domain_is_converged"),
    Safeguard("A new history after a setback", {"ANDERSON_SETBACK": "1e30"}, flow("transitional_shadow")),
    Safeguard("Low weight of empty cells in the acceleration", {"ANDERSON_FAINT_SHARE": "0"}, flow("fast_shadow")),
    Safeguard("Bound on an extrapolation", {"ANDERSON_LONGEST_STEP": "1e30"}, flow("empty_wake")),
    # src/velocity
    Safeguard("Bound on the fit of the weights", {"MOST_ANCHOR_CHANGE": "1e30"}, flow("shock_on_few_velocities")),
    # src/mesh
    Safeguard("Further rings in a gradient's stencil", {"LEAST_OWN_WEIGHT": "-1e30"}, flow("faceted_chamber")),
    # src/cad
    Safeguard("Smaller facets where the surface crosses itself", {"MOST_UNCROSSINGS": "0"},
              "test_cad.py::test_a_shield_that_is_thinner_than_its_facets_bulge"),
    Safeguard("Bound on a node's move in fitting the facets", {"LONGEST_FIT": "1e30"},
              "test_cad.py::test_a_narrow_chamfer_keeps_its_area"),
    # src/run
    Safeguard("Coldest gas that the grids resolve", {"DEEPEST_COOLING": "0"}, grid("cold_plume")),
    Safeguard("They leave out rare collisions", {"RAREST_COLLISIONS": "1e30"}, grid("thin_plume")),
    Safeguard("They grow with the flow", {"OUTGROWN": "1e30"},
              "test_safeguards.py::test_the_velocity_grid_grows_with_a_jet_that_cools"),
    Safeguard("They shrink with it", {"OVERSIZED": "0"}, grid("flown_plume")),
)
