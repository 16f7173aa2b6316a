linalg_sources = files(
  'add_squares.f', 'axpy.f', 'dot.f', 'givens.f', 'linpack_bidiagonal.f', 'linpack_diagonal.f',
  'linpack_qr.f', 'linpack_settle.f', 'linpack_sweep.f', 'linpack_units.f', 'plain_rows.f',
  'qrfact.f', 'qrmult.f', 'qrunit.f', 'reflect.f', 'reflector.f', 'root_of_squares.f',
  'rotate.f', 'svdfact.f', 'swap.f', 'twonorm.f', 'update_and_dot.f',
)
