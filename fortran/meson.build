subdir('dloess')
subdir('linalg')
subdir('fast')

unity = [py, files('../tools/unity.py'), '@OUTPUT@', '@INPUT@']
routines = custom_target(input: dloess_sources + linalg_sources, output: 'routines.f',
  depend_files: dloess_includes, command: unity)
records = custom_target(input: '../loessf/engines/records.py', output: 'records.f90',
  command: [py, files('../tools/fortran_records.py'), '@OUTPUT@', '@INPUT@'])
kernels = custom_target(input: [records, fast_sources], output: 'kernels.f90',
  depend_files: fast_includes, command: unity)
includes = [include_directories('dloess', 'dloess/parts', 'linalg', '.'), fast_folders]

# -frecursive keeps local arrays off static memory, which threads would share.
common_args = ['-frecursive', '-fno-semantic-interposition', '-fno-trapping-math']
# Most copies are of a few numbers, for which a call to memcpy costs more than the loop.
common_args += '-fno-tree-loop-distribute-patterns'
# A fused multiply-add rounds once where netlib rounds twice.
exact_args = common_args + ['-ffp-contract=off']
# Sums are reordered only where a simd directive says so, and never by an array's address.
fast_args = common_args + ['-fopenmp-simd', '--param=vect-max-peeling-for-alignment=0']
# Jamming an outer loop into a vectorised one turns its plain loads into gathers.
fast_args += ['-funroll-loops', '-fno-loop-unroll-and-jam']

if get_option('shared_library')
  if lapack.found()
    shared_library('loessf', routines,
      fortran_args: exact_args, include_directories: includes, dependencies: lapack, install: true)
  endif
  subdir('dloess/legacy')
endif

if not get_option('python')
  subdir_done()
endif

numpy_dirs = run_command(
  py, '-c', 'import numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().split('\n')
# Flags rather than include_directories(), which refuses a venv inside the source tree.
numpy_args = ['-I' + numpy_dirs[0], '-I' + numpy_dirs[1]]
fortranobject = custom_target(
  output: 'fortranobject.c',
  command: [py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])',
            numpy_dirs[1] / 'fortranobject.c', '@OUTPUT@'],
)

# One extension for each instruction set; loessf/support/extension.py chooses at import.
variants = {'_baseline': []}
avx2_args = ['-march=x86-64-v3']  # from GCC 11
if host_machine.system() == 'windows'
  # GCC spills 32-byte vectors to a stack that it aligns to only 16 there (its bug 54412).
  avx2_args += '-Wa,-muse-unaligned-vector-move'  # from binutils 2.38
endif
if host_machine.cpu_family() == 'x86_64' and fc.has_multi_arguments(avx2_args)
  variants += {'_avx2': avx2_args}
  if host_machine.system() != 'windows'
    variants += {'_avx512': ['-march=x86-64-v4', '-mprefer-vector-width=512']}
  endif
endif

c_sources = ['cpu.c', 'signals.c']
if host_machine.system() == 'windows'
  c_sources += 'windows_math.c'
endif

foreach name, target_args : variants
  signatures = configure_file(
    input: 'loessf.pyf', output: name + '.pyf', configuration: {'NAME': name})
  wrapper = custom_target(
    input: signatures,
    output: name + 'module.c',
    command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
  )
  if name != '_avx512'  # netlib's order of operations has no use for wider vectors
    exact = static_library('routines' + name, routines,
      fortran_args: exact_args + target_args, include_directories: includes, pic: true)
  endif
  fast = static_library('kernels' + name, kernels,
    fortran_args: fast_args + target_args, include_directories: includes, pic: true)
  py.extension_module(name, wrapper, fortranobject, c_sources,
    c_args: numpy_args,
    link_with: [fast, exact],
    link_args: fc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
    link_language: 'fortran',
    dependencies: lapack,
    subdir: 'loessf/support',
    install: true,
  )
endforeach

py.install_sources(evaluator_sources, subdir: 'loessf/evaluator')
