private_routines = custom_target(
  input: dloess_sources + linalg_sources,
  output: 'private_routines.f',
  depend_files: dloess_includes,
  command: [
    py, files('../../../tools/private_copy.py'), '@OUTPUT@', '@INPUT@',
    # These have netlib's arguments already, and cannot fail.
    '--keep', 'lowesa', 'lowesc', 'lowesp', 'lowesw', 'ehg196',
    # netlib warns from inside these.
    '--watch', 'ehg127', 'ehg128', 'ehg141',
    '--define', 'GO_OUTSIDE=1',
  ],
)
private_unit = static_library('private_routines', private_routines,
  fortran_args: exact_args + '-ffixed-line-length-none', include_directories: includes, pic: true)

legacy_sources = files(
  'cut_off.f', 'ehg128_eval.f', 'ehg169_rebuild.f', 'ehg182_error.f', 'ehg183_warning.f',
  'ehg184_warning.f', 'lofort.f', 'lohead.f', 'loread.f', 'losave.f', 'lowesb.f', 'lowesd.f',
  'lowese.f', 'lowesf.f', 'lowesl.f', 'lowesr.f', 'no_lapack.f', 'read_tree.f', 'regrow.f',
  'report.f', 'warn_integer.f', 'warn_reals.f', 'watch_ehg127.f', 'watch_ehg128.f',
  'watch_ehg141.f', 'write_data.f',
)
# Apple's linker has no version scripts, so there the private names are exported too.
export_args = []
if host_machine.system() != 'darwin'
  export_args += '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
endif
# A caller's ehg182 must win: so no -fno-semantic-interposition, and no -Bsymbolic from LDFLAGS.
libdloess = both_libraries('dloess', legacy_sources,
  objects: private_unit.extract_all_objects(recursive: false),
  fortran_args: '-frecursive',
  include_directories: includes,
  link_args: export_args + fc.get_supported_link_arguments('-Wl,-Bno-symbolic'),
  link_depends: 'exports.map',
  install: true,
  # meson-python refuses an archive in its default folder, so that is spelt another way.
  install_dir: get_option('libdir') / '.',
)
install_headers('dloess.h')

fortran_runtime = ['-lgfortran']
if fc.find_library('quadmath', required: false).found()
  fortran_runtime += '-lquadmath'
endif
import('pkgconfig').generate(libdloess,
  description: 'Local regression, with the interface of netlib dloess',
  libraries_private: fortran_runtime + '-lm',
)
