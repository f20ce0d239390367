# The gases that -gas knows by name. docs/gases.md says how these figures are used.
#
#   mass         atomic mass units (standard atomic weights)
#   atoms        per molecule; the model leaves out the internal energy of all but single atoms
#   temperature  K, rising, 2 to 8 values
#   viscosity    of the dilute gas, in micropascal seconds
#   diffusion    binary coefficient in cm^2/s at 101325 Pa

catalog:
  version: 1
  species: [He, Ne, Ar, Kr, Xe]
  # The ratio of collision integrals A*, which sets the scattering exponent alpha. It varies little between real gases.
  a_star: 1.11

# Bich et al. (1990), as fitted in NASA's CEA tables; taken from a copy in a public repository.
He: {mass: 4.002602, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.131, 19.927, 28.312, 46.254]}
Ne: {mass: 20.1797, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [24.152, 31.923, 44.907, 71.312]}
Ar: {mass: 39.948, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.884, 22.730, 33.963, 55.516]}
Kr: {mass: 83.798, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [17.357, 25.560, 39.603, 66.691]}
Xe: {mass: 131.293, atoms: 1, temperature: [200, 300, 500, 1000], viscosity: [15.525, 23.220, 37.236, 65.090]}

# Marrero and Mason (1972), equal shares; taken from a copy in a public repository.
He-Ne: {temperature: [273.15, 300, 1000], diffusion: [0.9452, 1.1079, 8.6004]}
He-Ar: {temperature: [273.15, 300, 1000], diffusion: [0.6430, 0.7560, 6.0958]}
He-Kr: {temperature: [273.15, 300, 1000], diffusion: [0.5589, 0.6553, 5.2189]}
He-Xe: {temperature: [273.15, 300, 1000], diffusion: [0.4795, 0.5611, 4.3667]}
Ne-Ar: {temperature: [273.15, 300, 1000], diffusion: [0.2764, 0.3250, 2.5655]}
Ne-Kr: {temperature: [273.15, 300, 1000], diffusion: [0.2244, 0.2647, 2.1434]}
Ne-Xe: {temperature: [273.15, 300, 1000], diffusion: [0.1894, 0.2231, 1.8053]}
Ar-Kr: {temperature: [273.15, 300, 1000], diffusion: [0.1175, 0.1398, 1.1979]}
Ar-Xe: {temperature: [273.15, 300, 1000], diffusion: [0.0958, 0.1144, 1.0068]}
Kr-Xe: {temperature: [273.15, 300, 1000], diffusion: [0.0641, 0.0767, 0.6928]}
