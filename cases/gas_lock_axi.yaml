# The gas lock as a round duct, 20 mm across. Flows are over the full turn.
case: gas_lock
axisymmetric: true
bc_purge_sccm: 120
