/* The benchmark's comparison must notice each kind of wrong result. */
#include "agree.h"
#include "sample_check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct fault {
    const char *spec;
    double factor, addend; /* the wrong value is the right one times this, plus that */
    bool all_at_once;      /* else each real of the result in turn */
} fault;

/* In how many of a few windows the fault passes, or a right result fails. */
static size_t misjudged(const fault *f)
{
    workload w;
    workload_open(&w, f->spec, 1, 1e-4);
    workload_run(&w);
    const size_t bytes = w.layout.window_bytes, reals = bytes / w.real_bytes;
    char *wrong = must_allocate(bytes);
    size_t count = 0;
    for (size_t window = 0; window < w.results; window++) {
        const char *right = w.out + window * bytes;
        count += first_disagreement(&w, window, right, right) >= 0;
        for (size_t first = 0, run = f->all_at_once ? reals : 1; first < reals; first += run) {
            memcpy(wrong, right, bytes);
            for (size_t i = first; i < first + run; i++)
                set_real(wrong, i, w.real_bytes,
                         get_real(right, i, w.real_bytes) * f->factor + f->addend);
            count += first_disagreement(&w, window, right, wrong) < 0;
        }
    }
    free(wrong);
    workload_close(&w);
    return count;
}

/* The same for each real in turn of a filter's or an inverse's samples. */
static size_t misjudged_samples(const fault *f)
{
    workload w;
    workload_open(&w, f->spec, 1, 1);
    sample_check *c = sample_check_open(&w);
    workload_run(&w);
    size_t count = first_wrong_real(c, w.out, false) >= 0;
    for (size_t i = 0; i < w.layout.output_bytes / w.real_bytes; i++) {
        const double right = get_real(w.out, i, w.real_bytes);
        set_real(w.out, i, w.real_bytes, right * f->factor + f->addend);
        count += first_wrong_real(c, w.out, false) != (ptrdiff_t)i;
        count += first_wrong_real(c, w.out, true) != (ptrdiff_t)i;
        set_real(w.out, i, w.real_bytes, right);
    }
    sample_check_close(c);
    workload_close(&w);
    return count;
}

int main(void)
{
    static const fault faults[] = {
        {"8x8 stored", 1, 1e-11, false},
        {"8x8 f32 stored", 1, 1e-3, false},
        {"8x8 f32 stored", 1, NAN, false},
        {"8x8 f32 peak", 1, 0.125, false},
        {"7x7 f32 peak", -1, 0, true},
        {"8x8 f32 peak", 1, NAN, false},
        {"8x8 c64 peak hann refine", 1, 0.005, false},
        {"8x8 f32 peak fringes", 1, 0.125, false},
        {"8x8 f32 peak phase", 1, 0.125, false},
        {"8x8 u8 peak texture", 1, 0.125, false},
        {"8x8 f32 average hann", 1.001, 0, false},
        {"8x8 f32 orientation", 1, 0.1, false},
        {"8x8 f32 band-power max=0.3", 1.001, 0, false},
        {"8x8 f32 entropy", 1.001, 0, false},
        {"8x8 f32 centroid", 1.001, 0, false},
        {"8x8 f32 filter shape=20x24", 1, 1e-3, false},
        {"8x8 f64 filter hann hop=4 shape=20x24", 1, 1e-8, false},
        {"8x8 f32 filter hann shape=20x24", 1, NAN, false},
        {"16 f32 filter hann hop=4 shape=100", 1, NAN, false},
        {"8x8 c64 inverse shape=20x24", 1, 1e-4, false},
    };
    int failed = 0;
    for (const fault *f = faults; f < faults + COUNT(faults); f++) {
        problem p;
        spec_parse(&p, f->spec, 1);
        const size_t count = makes_samples(&p) ? misjudged_samples(f) : misjudged(f);
        if (count)
            printf("%s, times %g plus %g: %zu misjudged\n", f->spec, f->factor, f->addend, count);
        failed |= count > 0;
    }
    return failed;
}
