/* Uses libdloess as netlib's C driver does: driver COMMAND.
 * Standard input has binary doubles. Each line of output is "name|values", in hexadecimal. */
#include <dloess.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum { GUARD = 16, UNTOUCHED = -777 };
/* C's true is any value but 0. */
static const int version = 106, no = 0, yes = 2;
static int d, n, m, ideg, nvmax, setlf, *iv, liv, lv;
static double f, *options, *x, *y, *w, *z, *v;

static double *reals(int count) { return calloc(count + 1, sizeof(double)); }

static double *get(int count) {
    double *values = reals(count);
    if (fread(values, sizeof(double), count, stdin) != (size_t)count) abort();
    return values;
}

static void put(const char *name, const double *values, int count) {
    printf("%s|", name);
    for (int i = 0; i < count; i++) printf(" %a", values[i]);
    printf("\n");
}

static void check_guards(void) {
    for (int i = 0; iv && i < GUARD; i++)
        if (iv[liv + i] != UNTOUCHED || v[lv + i] != UNTOUCHED) abort();
}

static void allocate(int integers, int doubles) {
    check_guards();
    iv = calloc((liv = integers) + GUARD, sizeof(int));
    v = reals((lv = doubles) + GUARD);
    for (int i = 0; i < GUARD; i++) v[lv + i] = iv[liv + i] = UNTOUCHED;
}

static void get_problem(void) {
    double *sizes = get(7);
    d = sizes[0], n = sizes[1], m = sizes[2], ideg = sizes[3], nvmax = sizes[4];
    setlf = sizes[5] ? -2 : 0, f = sizes[6];
    options = get(4 + d), x = get(n * d), y = get(n), w = get(n), z = get(m * d);
}

static void new_workspace(void) {
    int nf = f < 1 ? (int)(n * f) : n, tau0 = ideg > 1 ? (d + 2) * (d + 1) / 2 : d + 1;
    int operators = setlf ? nf * nvmax : 0;
    allocate(50 + ((1 << d) + 4) * nvmax + 2 * n + operators,
             50 + (3 * d + 3) * nvmax + n + (tau0 + 2) * nf + (d + 1) * operators);
    lowesd_(&version, iv, &liv, &lv, v, &d, &n, &f, &ideg, &nvmax, &setlf);
    v[1] = options[0], v[2] = options[1], iv[19] = options[2], iv[32] = options[3];
    for (int k = 0; k < d; k++) iv[40 + k] = options[4 + k];
}

static void evaluate(const char *name, const double *points, int count) {
    double *s = reals(count);
    lowese_(iv, &liv, &lv, v, &count, points, s);
    put(name, s, count);
}

static void build(void) {
    get_problem();
    new_workspace();
    double *diagl = reals(n);
    lowesb_(x, y, w, diagl, &yes, iv, &liv, &lv, v);
    put("diagl", diagl, n);
    put("vval", v + iv[12] - 1, (d + 1) * iv[5]);
    put("v_head", v, 4);
    evaluate("s_z", z, m);
}

static void direct(const char *values, const char *hat, const double *at, int count, int ihat) {
    double *s = reals(count), *l = reals(count * n);
    new_workspace();
    lowesf_(x, y, w, iv, &liv, &lv, v, &count, at, l, &ihat, s);
    put(values, s, count);
    put(hat, l, ihat == 1 ? n : count * n);
}

static void replay(void) {
    build();
    evaluate("s_x", x, n);
    if (setlf) {
        double *l = reals(m * n);
        lowesl_(iv, &liv, &lv, v, &m, z, l);
        put("L_z", l, m * n);
        lowesr_(get(n), iv, &liv, &lv, v);
        evaluate("s_z_y2", z, m);
    }
    if (iv[18] > nvmax) return;
    direct("direct_s_z", "direct_L_z", z, m, 2);
    direct("direct_s_x", "direct_diagl", x, n, 1);
}

/* Keeps the box, the cuts and the vertex values, and predicts from a workspace filled by hand. */
static void regrow(void) {
    build();
    const int *old = iv, vc = iv[3], nc = iv[4], nv = iv[5];
    const double *kept = v;
    allocate(49 + (vc + 3) * nc, 49 + (2 * d + 1) * nv + nc);
    iv[1] = d, iv[2] = n, iv[3] = vc, iv[4] = iv[16] = nc, iv[5] = iv[13] = nv, iv[27] = 173;
    iv[6] = 50, iv[7] = iv[6] + nc, iv[8] = iv[7] + vc * nc, iv[9] = iv[8] + nc;
    iv[10] = 50, iv[12] = iv[10] + nv * d, iv[11] = iv[12] + (d + 1) * nv;
    double *vertices = v + iv[10] - 1, *xi = v + iv[11] - 1;
    for (int k = 0; k < d; k++) {
        vertices[k * nv] = kept[old[10] - 1 + k * nvmax];
        vertices[k * nv + vc - 1] = kept[old[10] - 1 + k * nvmax + vc - 1];
    }
    memcpy(iv + iv[6] - 1, old + old[6] - 1, nc * sizeof(int));
    memcpy(xi, kept + old[11] - 1, nc * sizeof(double));
    memcpy(v + iv[12] - 1, kept + old[12] - 1, (d + 1) * nv * sizeof(double));
    ehg169_(&d, &vc, &nc, &nc, &nv, &nv, vertices, iv + iv[6] - 1, xi, iv + iv[7] - 1,
            iv + iv[8] - 1, iv + iv[9] - 1);
    put("vertices", vertices, nv * d);
    evaluate("regrown_s_x", x, n);
    evaluate("regrown_s_z", z, m);
}

/* Without infl the driver passes one number for diagl. */
static void save(void) {
    const int unit = 11;
    double unused;
    get_problem();
    new_workspace();
    lowesb_(x, y, w, &unused, &no, iv, &liv, &lv, v);
    losave_(&unit, iv, &liv, &lv, v);
    _Exit(0); /* the file must be whole without the Fortran runtime's clean-up */
}

static void statistics(const char *routine) {
    n = *get(1);
    double *out = reals(n * n + 3), results[3];
    int *pi = calloc(n, sizeof(int));
    if (!strcmp(routine, "lowesw")) {
        lowesw_(get(n), &n, out, pi);
        put("rw", out, n);
    } else if (!strcmp(routine, "lowesp")) {
        double *in = get(4 * n);
        lowesp_(&n, in, in + n, in + 2 * n, in + 3 * n, pi, out);
        put("ytilde", out, n);
    } else if (!strcmp(routine, "lowesc")) {
        lowesc_(&n, get(n * n), out, results, results + 1, results + 2);
        put("statistics", results, 3);
    } else {
        for (int i = 0; i < n; i++) {
            double *in = get(6), trl = in[5];
            int tau = in[1], points = in[2], nsing = in[4];
            d = in[0];
            if (trl == 0) ehg196_(&tau, &d, in + 3, &trl);
            lowesa_(&trl, &points, &d, &tau, &nsing, results + 1, results + 2);
            results[0] = trl;
            put("statistics", results, 3);
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 2) abort();
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    if (!strcmp(argv[1], "build")) build();
    else if (!strcmp(argv[1], "replay")) replay();
    else if (!strcmp(argv[1], "regrow")) regrow();
    else if (!strcmp(argv[1], "save")) save();
    else statistics(argv[1]);
    check_guards();
    return 0;
}
