/* Relative L2 error against FFTW in long double, beside FFTW's own in the working precision. */
#include "error_meter.h"
#include "groups.h"
#include "peer.h"

/* In units of the precision's epsilon. */
static double stored_error(const workload *w)
{
    error_meter *m = error_meter_open(w);
    for (size_t window = 0; window < w->windows; window += w->windows / 97 + 1)
        error_meter_add(m, window, w->out + window * w->layout.window_bytes);
    return error_meter_close(m) / (w->real_bytes == sizeof(float) ? 0x1p-23 : 0x1p-52);
}

void bench_accuracy(const settings *s)
{
    static const char *const cases[] = {"8x8 tree",    "16x16 tree", "64x64 tree", "48x48 tree",
                                        "15x15 tree",  "31x31 tree", "1024 tree",  "17x17 scan",
                                        "61x61 scan",  "64x64 scan", "509 scan",   "32x32 direct",
                                        "1024 direct", "1009 direct"};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        char spec[64];
        snprintf(spec, sizeof spec, "%s %s stored", cases[i / 2], i % 2 ? "f32" : "c128");
        workload w;
        workload_open(&w, spec, 1, s->scale / 8);
        row r = row_new("accuracy", spec, 1, "epsilon");
        workload_run(&w);
        r.values[OURS] = stored_error(&w);
        peer *fftw = peer_open(&w, &fftw_backend, COPIED, 0);
        peer_run(fftw);
        peer_close(fftw);
        r.values[FFTW_WINDOW] = stored_error(&w);
        row_add_figure(&r, "x FFTW's", r.values[OURS] / r.values[FFTW_WINDOW], AT_MOST,
                       w.layout.method[0] == SWDFT_METHOD_SCAN ? 4 : 2);
        report(s->csv, &r);
        workload_close(&w);
    }
}
