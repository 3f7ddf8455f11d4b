# The lightest steel cantilever that CalculiX finds strong and stiff enough. The value is its mass in kg.
name: cantilever
problem:
  command: [ccx, -i, cantilever]
  files: [{from: 'case/*', into: .}]
  templates: [case/cantilever.inp]
  variables: {width: [10, 80], height: [10, 80]}  # mm
  constants: {down: 2000, sideways: 200, density: 7.85e-6}  # N, N, kg/mm3
  outputs:
    stress: {file: cantilever.dat, read: '^ +\d+ +\d+ +(\S+)', take: max-abs}
    deflection: {file: cantilever.dat, read: 'displacements.*\n\s*\d+ +\S+ +(\S+)'}
    volume: {file: cantilever.dat, read: 'total volume.*\n\s*(\S+)'}
  formula: density * volume
  # The outermost integration points lie at 92.6% of the way from the axis to the surface.
  constraints: [stress / 0.926 <= 200, deflection <= 3]  # MPa, mm
  keep: best
stop: {evaluations: 100}
