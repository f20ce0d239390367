# The gases that -gas knows by name. docs/gases.md says how these figures are used.
#
#   mass         atomic mass units, from the standard atomic weights
#   atoms        per molecule; the model leaves out the internal energy of all but single atoms
#   temperature  K, rising, 2 to 8 values
#   viscosity    of the dilute gas, in micropascal seconds
#   diffusion    binary coefficient in cm^2/s at 101325 Pa

catalog:
  version: 1
  species: [He, Ne, Ar, Kr, Xe, H2, D2, N2, O2, CH4, CO2, H2O]
  # The ratio of collision integrals A*, which sets the scattering exponent alpha. It is an estimate, not a
  # measurement: real gases lie near it, between hard spheres (1) and Maxwell molecules (1.29).
  a_star: 1.11

# Viscosities are values of the fits in NASA's CEA file trans.inp, as copied in the public repository
# sonofeft/RocketCEA. The authors named are those whom that file credits.

# Bich et al. (1990)
He: {mass: 4.002602, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.131, 19.927, 28.312, 46.254]}
Ne: {mass: 20.1797, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [24.152, 31.923, 44.907, 71.312]}
Ar: {mass: 39.948, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.884, 22.730, 33.963, 55.516]}
Kr: {mass: 83.798, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [17.357, 25.560, 39.603, 66.691]}
Xe: {mass: 131.293, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.525, 23.220, 37.236, 65.090]}
# Assael et al. (1986) and Svehla (1994)
H2: {mass: 2.01588, atoms: 2, temperature: [200, 300, 500, 1000], viscosity: [6.817, 8.974, 12.683, 20.558]}
# Svehla (1994)
D2: {mass: 4.028204, atoms: 2, temperature: [200, 300, 500, 1000], viscosity: [9.640, 12.687, 17.928, 29.058]}
# Boushehri et al. (1987) and Svehla (1994)
N2: {mass: 28.0134, atoms: 2, temperature: [200, 300, 500, 1000], viscosity: [12.882, 17.906, 26.012, 41.624]}
O2: {mass: 31.9988, atoms: 2, temperature: [200, 300, 500, 1000], viscosity: [14.729, 20.743, 30.487, 49.087]}
CH4: {mass: 16.04246, atoms: 5, temperature: [200, 300, 500, 1000], viscosity: [7.676, 11.200, 16.931, 27.655]}
CO2: {mass: 44.0095, atoms: 3, temperature: [200, 300, 500, 1000], viscosity: [10.070, 15.015, 24.017, 41.331]}
# The CEA fit for water starts at 373 K. This is the dilute-gas term of the IAPWS 2008 formulation (Huber et al. 2009),
# from copies in public repositories.
H2O: {mass: 18.01528, atoms: 3, temperature: [273.15, 300, 400, 600, 1000], viscosity: [8.948, 9.768, 13.355, 21.433, 37.611]}

# Values of the correlations for equal shares in Tables 12 and 13 of Marrero and Mason, J. Phys. Chem. Ref. Data 1, 3
# (1972), within each one's stated range, from a transcription in a public repository. At 300 K the stated uncertainty
# is 1% for two noble gases and 2 to 3% for most others. A pair that is not listed takes the mean of its two species.
He-Ne: {temperature: [200, 300, 500, 1000], diffusion: [0.55775, 1.1079, 2.6365, 8.6004]}
He-Ar: {temperature: [200, 300, 500, 1000], diffusion: [0.37558, 0.75600, 1.8288, 6.0958]}
He-Kr: {temperature: [200, 300, 500, 1000], diffusion: [0.32956, 0.65532, 1.5683, 5.2189]}
He-Xe: {temperature: [200, 300, 500, 1000], diffusion: [0.28323, 0.56113, 1.3264, 4.3667]}
Ne-Ar: {temperature: [200, 300, 500, 1000], diffusion: [0.16046, 0.32502, 0.78229, 2.5655]}
Ne-Kr: {temperature: [200, 300, 500, 1000], diffusion: [0.12894, 0.26469, 0.64625, 2.1434]}
Ne-Xe: {temperature: [200, 300, 500, 1000], diffusion: [0.10969, 0.22315, 0.54282, 1.8053]}
Ar-Kr: {temperature: [200, 300, 500, 1000], diffusion: [0.065257, 0.13983, 0.35296, 1.1979]}
Ar-Xe: {temperature: [200, 300, 500, 1000], diffusion: [0.052303, 0.11440, 0.29341, 1.0068]}
Kr-Xe: {temperature: [200, 300, 500, 1000], diffusion: [0.034964, 0.076690, 0.19844, 0.69278]}
He-H2: {temperature: [200, 300, 500, 1000], diffusion: [0.77511, 1.5507, 3.7331, 12.419]}
He-N2: {temperature: [200, 300, 500, 1000], diffusion: [0.36482, 0.72582, 1.7329, 5.6852]}
Ar-H2: {temperature: [242, 300, 500, 1000], diffusion: [0.55837, 0.82770, 2.0687, 6.9871]}
Kr-H2: {temperature: [200, 300, 500, 1000], diffusion: [0.34000, 0.71152, 1.7726, 6.0190]}
H2-D2: {temperature: [200, 300, 500, 1000], diffusion: [0.62997, 1.2669, 3.0540, 10.122]}
H2-N2: {temperature: [200, 300, 500, 1000], diffusion: [0.38683, 0.78423, 1.9001, 6.3270]}
He-CH4: {temperature: [298, 1000], diffusion: [0.66899, 5.5660]}
He-O2: {temperature: [244, 1000], diffusion: [0.52835, 5.8950]}
He-CO2: {temperature: [200, 530], diffusion: [0.30033, 1.6054]}
Ne-H2: {temperature: [200, 1000], diffusion: [0.57227, 9.2793]}
Ne-N2: {temperature: [293, 1000], diffusion: [0.31706, 2.6940]}
Ne-CO2: {temperature: [200, 625], diffusion: [0.13062, 0.98825]}
Ar-CH4: {temperature: [307, 1000], diffusion: [0.21570, 1.7755]}
Ar-N2: {temperature: [244, 1000], diffusion: [0.13768, 1.6299]}
Ar-O2: {temperature: [243, 1000], diffusion: [0.13530, 1.5772]}
Ar-CO2: {temperature: [276, 500, 1000], diffusion: [0.13125, 0.40333, 1.3799]}
Kr-N2: {temperature: [248, 1000], diffusion: [0.11054, 1.2969]}
Xe-H2: {temperature: [242, 300, 500, 1000], diffusion: [0.41363, 0.60564, 1.4853, 4.9489]}
Xe-N2: {temperature: [242, 1000], diffusion: [0.086446, 1.0942]}
H2-CH4: {temperature: [293, 1000], diffusion: [0.70724, 6.1737]}
H2-O2: {temperature: [252, 1000], diffusion: [0.60167, 6.5484]}
H2-CO2: {temperature: [200, 300, 550], diffusion: [0.31501, 0.65306, 1.9201]}
N2-CH4: {temperature: [298, 1000], diffusion: [0.21374, 1.7783]}
O2-CH4: {temperature: [294, 500, 1000], diffusion: [0.22073, 0.57766, 1.9549]}
N2-O2: {temperature: [285, 1000], diffusion: [0.19286, 1.6791]}
N2-H2O: {temperature: [282, 373], diffusion: [0.22323, 0.39849]}
N2-CO2: {temperature: [288, 500, 1000], diffusion: [0.15426, 0.43353, 1.4420]}
O2-H2O: {temperature: [282, 450], diffusion: [0.22562, 0.59418]}
O2-CO2: {temperature: [287, 500, 1000], diffusion: [0.15237, 0.41963, 1.4109]}
CO2-H2O: {temperature: [296, 500, 1000], diffusion: [0.16629, 0.55807, 2.1476]}
