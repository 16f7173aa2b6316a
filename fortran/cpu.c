/* Whether this processor and its operating system can run the x86-64-v3 build. */
void has_avx2_(int *yes)
{
#if defined(__x86_64__)
    *yes = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
#else
    *yes = 0;
#endif
}
