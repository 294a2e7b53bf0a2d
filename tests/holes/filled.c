#include "filled.h"

/* Each window's one bin is its central sample, exactly. */
void find_filled(const problem *p, problem *filled)
{
    static const double dc = 0;
    const swdft_desc *given = &p->desc;
    swdft_desc d = {sizeof d,
                    .rank = given->rank,
                    .type = given->type,
                    .strides = given->strides,
                    .threads = given->threads,
                    .missing = SWDFT_MISSING_FILL,
                    .min_coverage = SWDFT_ANY_COVERAGE};
    memset(filled->weights, 0, sizeof filled->weights);
    for (size_t a = 0; a < d.rank; a++) {
        d.shape[a] = given->shape[a];
        d.window[a] = given->window[a];
        if (d.window[a] == 1)
            continue;
        assert_true(d.window[a] <= MAX_LIST);
        d.pad[a] = given->pad[a] == SWDFT_PAD_WRAP ? SWDFT_PAD_WRAP : SWDFT_PAD_ZERO;
        d.method[a] = SWDFT_METHOD_DIRECT;
        d.frequencies[a] = &dc;
        d.frequency_count[a] = 1;
        d.taper[a] = SWDFT_TAPER_WEIGHTS;
        d.weights[a] = filled->weights[a];
        filled->weights[a][d.window[a] / 2] = 1;
    }
    const result r = transform(&d, p->data);
    filled->desc = *given;
    problem_fill(filled, false);
    for (size_t i = 0; i < r.windows; i++)
        value_set(filled->data, d.type, i, value_get(r.values, r.layout.type, i));
    free(r.values);
}
