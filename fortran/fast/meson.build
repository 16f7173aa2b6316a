# In the order of their dependencies.
fast_sources = files(
  'basics.f90', 'interrupts.f90', 'ordering.f90', 'row_order.f90', 'ranking.f90', 'bisection.f90',
  'conditioning.f90', 'decimal.f90',
  'splitting.f90', 'geometry.f90', 'search.f90',
  'line_sums.f90', 'tricube_tables.f90', 'pieces.f90', 'sliding.f90', 'lowess.f90',
  'moments.f90', 'refining.f90', 'solving.f90', 'local_fits.f90',
  'stencils.f90', 'blending.f90', 'patches.f90', 'patch_values.f90',
  'screening.f90', 'evidence.f90', 'products.f90', 'reweighting.f90',
  'steps.f90', 'gathering.f90', 'smoothers.f90', 'exact_statistics.f90', 'queries.f90',
  'loess_in_line.f90', 'lowess_in_line.f90',
  'fit_entry_points.f90', 'blend_entry_points.f90', 'line_entry_points.f90',
  'robust_entry_points.f90', 'batch_entry_points.f90', 'column_entry_points.f90',
)
fast_includes = files('quadratic_sums.inc', 'row_sums.inc')
