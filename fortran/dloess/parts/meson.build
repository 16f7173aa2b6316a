dloess_sources += files(
  'add_leverage.f', 'add_margin.f', 'bisquare.f', 'blend_edge.f', 'check_built.f',
  'check_model.f', 'clear.f', 'coefficients.f', 'cubic.f', 'design.f', 'deviation.f',
  'diameter.f', 'edge_ends.f', 'exchange.f', 'find_vertex.f', 'gather_ties.f', 'hermite.f',
  'identity.f', 'median_gap.f', 'neighbours.f', 'operator_term.f', 'partition_blocks.f',
  'residual_squares.f', 'root_cell.f', 'terms.f', 'twice_median.f',
)
