/* A C caller's handlers, chosen by -DOWN_182 and so on. They print as driver.c does, and return. */
#include <dloess.h>
#include <stdio.h>

#ifdef OWN_182
void ehg182_(int *code) { printf("ehg182| %a\n", (double)*code); }
#endif

#ifdef OWN_183
void ehg183_(char *s, int *i, int *n, int *inc) {
    printf("ehg183 %s|", s);
    for (int j = 0; j < *n; j++) printf(" %a", (double)i[j * *inc]);
    printf("\n");
}
#endif

#ifdef OWN_184
void ehg184_(char *s, double *x, int *n, int *inc) {
    printf("ehg184 %s|", s);
    for (int j = 0; j < *n; j++) printf(" %a", x[j * *inc]);
    printf("\n");
}
#endif

/* Names that the routines' helpers have in the source. Ours must neither clash nor call these. */
void dot_(void) { puts("dot_|"); }
void swap_(void) { puts("swap_|"); }
