/* Makes the mistake that gets an error code from a routine: mistakes CODE ROUTINE. */
#include <dloess.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = 40, ROOM = 20000, DEPTH = 300 };
static int version = 106, liv = ROOM, lv = ROOM, d = 1, n = N, ideg = 1, nvmax = 200, setlf, infl;
static int iv[ROOM], m = 1, ihat, unit = 11;
static double f = 0.5, v[ROOM], x[8 * N], y[N], w[N], z[8] = {5}, s[N], l[N * N];

static void size(void) { lowesd_(&version, iv, &liv, &lv, v, &d, &n, &f, &ideg, &nvmax, &setlf); }

/* Cuts [0, 1] at 0.5 again and again, each time in the low son or in the high one. */
static void regrow(int cuts, int high, int nv) {
    static int a[2 * DEPTH + 1], c[4 * DEPTH + 2], hi[2 * DEPTH + 1], lo[2 * DEPTH + 1];
    static double xi[2 * DEPTH + 1], vertices[8] = {0, 1};
    int vc = 2, nc = 2 * cuts + 1;
    for (int i = 0; i < cuts; i++) {
        int cell = i ? 2 * i - 1 + high : 0;
        a[cell] = 1, xi[cell] = 0.5;
    }
    ehg169_(&d, &vc, &nc, &nc, &nv, &nv, vertices, a, xi, c, hi, lo);
}

static void call(const char *routine) {
    if (!strcmp(routine, "lowesd")) size();
    if (!strcmp(routine, "lowesb")) lowesb_(x, y, w, l, &infl, iv, &liv, &lv, v);
    if (!strcmp(routine, "lowese")) lowese_(iv, &liv, &lv, v, &m, z, s);
    if (!strcmp(routine, "lowesf")) lowesf_(x, y, w, iv, &liv, &lv, v, &m, z, l, &ihat, s);
    if (!strcmp(routine, "lowesl")) lowesl_(iv, &liv, &lv, v, &m, z, l);
    if (!strcmp(routine, "lowesr")) lowesr_(y, iv, &liv, &lv, v);
    if (!strcmp(routine, "losave")) losave_(&unit, iv, &liv, &lv, v);
    if (!strcmp(routine, "lofort")) lofort_(&unit, iv, &liv, &lv, v);
    if (!strcmp(routine, "loread")) {
        int vc = 2, nc = 3, nv = 3;
        loread_(&unit, &d, &vc, &nc, &nv, iv, &liv, &lv, v);
    }
}

int main(int argc, char **argv) {
    if (argc != 3) abort();
    const int code = atoi(argv[1]);
    const char *routine = argv[2];
    for (int i = 0; i < N; i++) x[i] = i, y[i] = i % 3, w[i] = code != 121;
    switch (code) {
    case 100: version = 105; break;
    case 101: d = 9; break;
    case 102: liv = 49 + 5 * 3 - 1; break;
    case 103: lv = 49 + 3 * 3 + 3 - 1; break;
    case 104: f = 0.05; break;
    case 105: d = 5, ideg = 2, f = 1; break;
    case 120: /* no span, or half the points at the site of a fit */
        if (!strcmp(routine, "lowesd")) f = 0;
        for (int i = 0; i < N / 2; i++) x[N / 4 + i] = z[0] = N / 2;
        break;
    case 122: z[0] = NAN; break;
    case 123: ihat = 1; break;
    case 124: x[0] = INFINITY; break;
    case 180: nvmax = 1; break;
    case 186: nvmax = 10; break;
    case 195: ideg = 3; break;
    case 196: ideg = 0, setlf = 1; break;
    }
    if (!strcmp(routine, "ehg169")) {
        regrow(code == 185 || code == 187 ? DEPTH : 1, code == 185,
               code == 180 ? 2 : 4);
        return 0;
    }
    if (code != 171 && strcmp(routine, "lowesd") && strcmp(routine, "loread")) size();
    if (code == 172) call("lowesf");
    if (code == 122 || code == 174 || code == 175) call("lowesb");
    call(routine);
    return 0;
}
