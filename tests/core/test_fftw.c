/* Every window against FFTW, and the error beside FFTW's own. */
#include "reference.h"

#include <fftw3.h>

/* Returns the ratio of our error to FFTW's, over a sample of the windows. */
static double compare_with_fftw(const problem *p)
{
    const swdft_desc *d = &p->desc;
    result r = transform(d, p->data);
    const size_t bins = r.layout.window_values;
    size_t position[SWDFT_MAX_RANK], index[SWDFT_MAX_RANK];
    int lengths[SWDFT_MAX_RANK];
    for (size_t a = 0; a < d->rank; a++)
        lengths[a] = (int)d->window[a];
    double complex *x = fftw_alloc_complex(bins);
    fftw_plan plan = fftw_plan_dft((int)d->rank, lengths, x, x, FFTW_FORWARD, FFTW_ESTIMATE);
    long double ours = 0, theirs = 0, size;
    for (size_t window = 0; window < r.windows; window++) {
        unravel(window, r.layout.positions, d->rank, position);
        for (size_t k = 0; k < bins; k++) {
            unravel(k, d->window, d->rank, index);
            for (size_t a = 0; a < d->rank; a++)
                index[a] += position[a];
            x[k] = *(double complex *)sample_address(p, index);
        }
        fftw_execute(plan);
        const double complex *got = (const double complex *)r.values + window * bins;
        exact *wanted = window % (r.windows / 8 + 1) ? NULL : reference_window(p, position, &size);
        for (size_t k = 0; k < bins; k++) {
            assert_near(cabs(got[k] - x[k]), 0, 1e-14 * sqrt((double)bins));
            ours += wanted ? powl(cabsl(got[k] - wanted[k]), 2) : 0;
            theirs += wanted ? powl(cabsl(x[k] - wanted[k]), 2) : 0;
        }
        free(wanted);
    }
    fftw_destroy_plan(plan);
    fftw_free(x);
    free(r.values);
    return (double)sqrtl(ours / theirs);
}

static void random_shapes_agree(void **state)
{
    (void)state;
    static problem p;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(40); i++) {
            seed(i * 3 + isa);
            p.desc = (swdft_desc){.rank = 1 + below(3), .schedule = (swdft_schedule)below(2)};
            for (size_t a = 0; a < p.desc.rank; a++) {
                const size_t bits = 1 + 9 / p.desc.rank;
                p.desc.window[a] =
                    i % 2 ? (size_t)1 << below(bits) : 1 + below((size_t)1 << (bits - 1));
                p.desc.shape[a] = p.desc.window[a] + below(3 * bits - 6);
            }
            problem_fill(&p, false);
            compare_with_fftw(&p);
            problem_free(&p);
        }
    }
}

static void the_error_is_close_to_fftws(void **state)
{
    (void)state;
    static const size_t windows[][2] = {{8, 8}, {16, 64}, {48, 15}, {31, 17}, {1, 256}, {1, 600}};
    static problem p;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 2 * COUNT(windows) && i < cases(40); i++) {
            const size_t *window = windows[i / 2];
            const swdft_method method = i % 2 ? SWDFT_METHOD_SCAN : SWDFT_METHOD_TREE;
            seed(i);
            p.desc = (swdft_desc){.rank = 2,
                                  .shape = {window[0] + 6, window[1] + 12},
                                  .window = {window[0], window[1]},
                                  .method = {method, method}};
            problem_fill(&p, false);
            assert_near(compare_with_fftw(&p), 0, i % 2 ? 4 : 2);
            problem_free(&p);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_shapes_agree),
        cmocka_unit_test(the_error_is_close_to_fftws),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
