# In the order of their dependencies.
fast_sources = files(
  'basics/basics.f90', 'basics/interrupts.f90', 'basics/ordering.f90', 'basics/row_order.f90',
  'basics/ranking.f90', 'basics/bisection.f90', 'basics/conditioning.f90', 'basics/decimal.f90',
  'basics/numerals.f90',
  'tree/splitting.f90', 'tree/geometry.f90', 'tree/search.f90',
  'line/line_sums.f90', 'line/tricube_tables.f90', 'line/pieces.f90', 'line/sliding.f90',
  'line/lowess.f90', 'line/serial.f90',
  'local/quadratic_sums.f90', 'local/moments.f90',
  'local/refining.f90', 'local/solving.f90', 'local/local_fits.f90',
  'surface/stencils.f90', 'surface/blending.f90', 'surface/patches.f90',
  'surface/patch_values.f90', 'surface/products.f90',
  'robust/stretches.f90', 'robust/screening.f90', 'robust/evidence.f90',
  'robust/reweighting.f90',
  'driver/steps.f90', 'driver/gathering.f90', 'driver/smoothers.f90',
  'driver/exact_statistics.f90', 'driver/queries.f90', 'driver/loess_in_line.f90',
  'driver/lowess_in_line.f90',
  'seasonal/convolution.f90', 'seasonal/neighbourhoods.f90', 'seasonal/grid_smoothers.f90',
  'seasonal/decomposition.f90',
  'entry/fit_entry_points.f90', 'entry/blend_entry_points.f90', 'entry/line_entry_points.f90',
  'entry/step_entry_points.f90', 'entry/batch_entry_points.f90', 'entry/column_entry_points.f90',
  'entry/noise_entry_points.f90', 'entry/seasonal_entry_points.f90',
)
fast_includes = files('tree/localise.inc', 'surface/leverage_terms.inc', 'line/row_sums.inc')
fast_folders = include_directories(
  'basics', 'tree', 'line', 'local', 'surface', 'robust', 'driver', 'seasonal', 'entry')
