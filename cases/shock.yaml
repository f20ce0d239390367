# A normal shock. Lengths are free paths of the first species upstream; the domain follows the gas and the Mach number.
mesh: ../meshes/shock.geo
gas: mixture1
kn: 1
mach: 3
bc:
  upstream:
    type: reservoir
  downstream:
    type: shock
