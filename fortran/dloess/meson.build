dloess_sources = files(
  'ehg106_select.f', 'ehg124_rbuild.f', 'ehg125_cpvert.f', 'ehg126_bbox.f', 'ehg127_local_fit.f',
  'ehg128_eval.f', 'ehg129_spread.f', 'ehg131_build.f', 'ehg133_evaluate.f', 'ehg136_l2fit.f',
  'ehg137_vleaf.f', 'ehg138_descend.f', 'ehg139_l2tr.f', 'ehg141_deltas.f', 'ehg169_rebuild.f',
  'ehg176_correction.f', 'ehg191_hat.f', 'ehg192_refit.f', 'ehg196_trace.f',
  'ehg197_full_trace.f', 'lowesa.f', 'lowesb.f', 'lowesc.f', 'lowesd.f', 'lowese.f', 'lowesf.f',
  'lowesg.f', 'lowesl.f', 'lowesp.f', 'lowesr.f', 'lowesw.f',
)
dloess_includes = files('limits.inc', 'slots.inc')
subdir('parts')

# lofort copies these into the source that it writes.
evaluator_sources = files(
  'ehg128_eval.f', 'ehg133_evaluate.f', 'ehg138_descend.f', 'limits.inc', 'parts/blend_edge.f',
  'parts/cubic.f', 'parts/edge_ends.f', 'parts/hermite.f',
)
