/* libdloess: netlib's dloess interface, calling sequence 106.
 *
 * These are Fortran routines. Every argument is a pointer, matrices are stored by columns, stored
 * indices count from 1, and a logical is an int that is true unless 0. iv and v are the workspace,
 * of lengths liv and lv.
 */
#ifndef DLOESS_H
#define DLOESS_H

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
/* The library must see a caller's handlers under -fvisibility=hidden too. */
#pragma GCC visibility push(default)
#endif

/* Lays out the workspace for n points in d predictors, span f and degree ideg. version is 106.
 * With nf = min(n, floor(n f)), and k = (d+2)(d+1)/2 for degree 2 or else d+1:
 *     liv = 50 + (2^d + 4) nvmax + 2n               setlf adds nf nvmax
 *     lv  = 50 + (3d + 3) nvmax + n + (k + 2) nf    setlf adds (d + 1) nf nvmax */
void lowesd_(const int *version, int *iv, const int *liv, const int *lv, double *v, const int *d,
             const int *n, const double *f, const int *ideg, const int *nvmax, const int *setlf);

/* Builds the surface of y(n) on x(n, d) with weights w(n). With infl, diagl(n) gets the diagonal
 * of the hat matrix. */
void lowesb_(const double *x, const double *y, const double *w, double *diagl, const int *infl,
             int *iv, const int *liv, const int *lv, double *v);

/* s(m) gets the surface at z(m, d). */
void lowese_(int *iv, const int *liv, const int *lv, const double *v, const int *m,
             const double *z, double *s);

/* s(m) gets direct fits at z(m, d). For ihat = 1, z must be x and l(n) gets the diagonal of the hat
 * matrix; for ihat = 2, l(m, n) gets the matrix that maps y to s. */
void lowesf_(const double *x, const double *y, const double *w, int *iv, const int *liv,
             const int *lv, double *v, const int *m, const double *z, double *l, const int *ihat,
             double *s);

/* l(m, n) gets the matrix that maps y to the surface at z(m, d). Needs setlf. */
void lowesl_(int *iv, const int *liv, const int *lv, double *v, const int *m, const double *z,
             double *l);

/* Refits the surface to a new y(n). Needs setlf. */
void lowesr_(const double *y, int *iv, const int *liv, const int *lv, double *v);

/* Approximates delta1 and delta2 from the trace, for tau terms. nsing is iv(30). */
void lowesa_(const double *trl, const int *n, const int *d, const int *tau, const int *nsing,
             double *delta1, double *delta2);

/* The exact statistics of the hat matrix l(n, n). ll(n, n) gets (I - l)(I - l)'. */
void lowesc_(const int *n, double *l, double *ll, double *trl, double *delta1, double *delta2);

/* rw(n) gets the robustness weights of the residuals res(n). pi is room for n ints. */
void lowesw_(const double *res, const int *n, double *rw, int *pi);

/* ytilde(n) gets the pseudovalues of a robust fit. pi is room for n ints. */
void lowesp_(const int *n, const double *y, const double *yhat, const double *pwgts,
             const double *rwgts, int *pi, double *ytilde);

/* Approximates the trace of the hat matrix, for tau terms and span f. */
void ehg196_(const int *tau, const int *d, const double *f, double *trl);

/* Regrows the vertices v(nvmax, d), the corners c(vc, nc) and the sons hi(nc) and lo(nc), from the
 * box in rows 1 and vc of v and the cuts a(nc), xi(nc). */
void ehg169_(const int *d, const int *vc, const int *nc, const int *ncmax, const int *nv,
             const int *nvmax, double *v, const int *a, const double *xi, int *c, int *hi, int *lo);

/* The surface of such a tree at z(d). vval(d + 1, nv) has each vertex's value and slopes. */
double ehg128_(const double *z, const int *d, const int *ncmax, const int *vc, const int *a,
               const double *xi, const int *lo, const int *hi, const int *c, const double *v,
               const int *nvmax, const double *vval);

/* Files, on Fortran units. A unit N that nobody opened is the file fort.N. Call lohead, then loread
 * with liv >= 49 + (vc + 3) nc and lv >= 49 + (2d + 1) nv + nc. */
void losave_(const int *iunit, int *iv, const int *liv, const int *lv, const double *v);
void lohead_(const int *iunit, int *d, int *vc, int *nc, int *nv);
void loread_(const int *iunit, const int *d, const int *vc, const int *nc, const int *nv, int *iv,
             const int *liv, const int *lv, double *v);
void lofort_(const int *iunit, int *iv, const int *liv, const int *lv, const double *v);

/* The library calls these for an error, and for a warning s with n values that lie inc apart.
 * Define any of them to replace its own, which print to standard error; its ehg182_ then exits. */
void ehg182_(int *code);
void ehg183_(char *s, int *i, int *n, int *inc);
void ehg184_(char *s, double *x, int *n, int *inc);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif
