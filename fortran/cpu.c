/* Which builds this processor and its operating system can run. */
#if defined(__x86_64__)
#include <cpuid.h>

static int has_all(unsigned leaf, unsigned in_ebx, unsigned in_ecx)
{
    unsigned eax, ebx, ecx, edx;

    return __get_cpuid_count(leaf, 0, &eax, &ebx, &ecx, &edx) && (ebx & in_ebx) == in_ebx &&
           (ecx & in_ecx) == in_ecx;
}

/* Only GCC 12 and later know the level by name. */
static int has_v3(void)
{
    unsigned v2 = bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT | bit_CMPXCHG16B;
    unsigned v3 = bit_AVX | bit_F16C | bit_FMA | bit_MOVBE | bit_XSAVE | bit_OSXSAVE;

    /* The builtin also checks that the operating system saves the wide registers. */
    return __builtin_cpu_supports("avx2") && has_all(1, 0, v2 | v3) &&
           has_all(7, bit_BMI | bit_BMI2, 0) && has_all(0x80000001, 0, bit_LAHF_LM | bit_LZCNT);
}

/* VBMI2 rules out the first processors with AVX-512, which lower their clock to run it. */
static int has_quick_v4(void)
{
    unsigned v4 = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;

    return __builtin_cpu_supports("avx512f") && has_all(7, v4, bit_AVX512VBMI2);
}
#endif

/* 0 for the baseline, 1 for x86-64-v3, and 2 for x86-64-v4. */
void widest_build_(int *level)
{
    *level = 0;
#if defined(__x86_64__)
    if (has_v3())
        *level = 1 + has_quick_v4();
#endif
}
