project(
  'loessf', 'c', 'fortran',
  version: '0.3.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: ['buildtype=release'],
)

py = import('python').find_installation(pure: false)
fc = meson.get_compiler('fortran')

if get_option('lapack')
  lapack = dependency('lapack', required: false)
  if not lapack.found()
    lapack = fc.find_library('lapack')
  endif
else
  assert(not get_option('python'), 'The Python package needs LAPACK: add -Dpython=false')
  lapack = dependency('', required: false)
endif

subdir('fortran')

if get_option('python')
  install_subdir('loessf', install_dir: py.get_install_dir(), install_tag: 'python-runtime',
    exclude_directories: ['__pycache__'])
endif
