dloess_sources = files(
  'add_leverage.f', 'add_margin.f', 'bisquare.f', 'blend_edge.f', 'check_built.f',
  'check_model.f', 'clear.f', 'coefficients.f', 'cubic.f', 'design.f', 'deviation.f',
  'diameter.f', 'edge_ends.f', 'ehg106_select.f', 'ehg124_rbuild.f', 'ehg125_cpvert.f',
  'ehg126_bbox.f', 'ehg127_local_fit.f', 'ehg128_eval.f', 'ehg129_spread.f', 'ehg131_build.f',
  'ehg133_evaluate.f', 'ehg136_l2fit.f', 'ehg137_vleaf.f', 'ehg138_descend.f', 'ehg139_l2tr.f',
  'ehg141_deltas.f', 'ehg169_rebuild.f', 'ehg176_correction.f', 'ehg191_hat.f',
  'ehg192_refit.f', 'ehg196_trace.f', 'ehg197_full_trace.f', 'exchange.f', 'find_vertex.f',
  'gather_ties.f', 'hermite.f', 'identity.f', 'lowesa.f', 'lowesb.f', 'lowesc.f', 'lowesd.f',
  'lowese.f', 'lowesf.f', 'lowesg.f', 'lowesl.f', 'lowesp.f', 'lowesr.f', 'lowesw.f',
  'median_gap.f', 'neighbours.f', 'operator_term.f', 'partition_blocks.f', 'residual_squares.f',
  'root_cell.f', 'terms.f', 'twice_median.f',
)
dloess_includes = files('limits.inc', 'slots.inc')

# lofort copies these into the source that it writes.
evaluator_sources = files(
  'blend_edge.f', 'cubic.f', 'edge_ends.f', 'ehg128_eval.f', 'ehg133_evaluate.f',
  'ehg138_descend.f', 'hermite.f', 'limits.inc',
)
