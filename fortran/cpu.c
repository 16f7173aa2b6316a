/* Whether this processor and its operating system can run the x86-64-v3 build. */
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
#else
static int has_v3(void)
{
    return 0;
}
#endif

void has_avx2_(int *yes)
{
    *yes = has_v3();
}
