/* exp and pow from Microsoft's C library, in place of MinGW's.
 * MinGW's need the x87 unit at 64 bits. Python runs it at 53, and lowesa would miss netlib's bits. */
#include <windows.h>

typedef void (*any_function)(void);
static double (*their_exp)(double), (*their_pow)(double, double);

__attribute__((constructor)) static void find_them(void)
{
    HMODULE library = LoadLibraryA("ucrtbase.dll");

    their_exp = (double (*)(double))(any_function)GetProcAddress(library, "exp");
    their_pow = (double (*)(double, double))(any_function)GetProcAddress(library, "pow");
}

double exp(double x)
{
    return their_exp(x);
}

double pow(double x, double y)
{
    return their_pow(x, y);
}
