/* A first level across nodes, for complex samples. Neighbouring trees start at neighbouring
 * samples, so one butterfly serves a vector of trees, and a transposition gives each its nodes. */
#include "kernels/shared/butterfly.h"

typedef struct reading {
    size_t apart;    /* between a tree's samples */
    size_t out_step; /* between trees */
} reading;

/* At most WIDTH trees. It reads no further than their samples, which may be the caller's own. */
INLINE void tree_block(butterfly f, reading r, const char *from, const char *weights, char *to,
                       size_t trees)
{
    UNROLLED
    for (size_t j = 0; j < f.radix; j++, from += r.apart) {
        OPAQUE(from);
        f.x[j] = get(from, trees * COMPLEX);
    }
    UNROLLED
    for (size_t j = 0; j < f.radix; j++)
        if (weights)
            f.x[j] *= load(weights + j * r.apart);
    dft(f);
    transpose(f.x, f.radix, 2);
    UNROLLED
    for (size_t t = 0; t < WIDTH; t++, to += r.out_step) {
        UNROLLED
        for (size_t node = 0; node < f.radix; node += WIDTH)
            if (t < trees)
                store(to + node * COMPLEX, f.x[node + t]);
    }
}

INLINE void all_trees(const sw_step *step, const sw_call *call, size_t radix, const char *weights)
{
    vec x[8];
    const butterfly f = {.fixed = radix, .radix = radix, .x = x};
    const reading r = {step->shift * COMPLEX, call->out.stride};
    const bool unbroken = step->per == step->per_in && !step->real && !weights;
    const size_t trees = unbroken ? call->windows * step->per + call->lead : step->per;
    const size_t in_step = step->per_in * call->in.stride;
    const char *in = call->in.base;
    const char *next = call->fetch;
    char *to = call->out.base;
    for (size_t left = unbroken ? 1 : call->windows; left; left--, in += in_step) {
        size_t v = 0;
        for (; v + VECTOR <= trees * COMPLEX; v += VECTOR, to += WIDTH * r.out_step) {
            fetch(&next, WIDTH * call->fetch_step);
            tree_block(f, r, in + v, weights ? weights + v : NULL, to, WIDTH);
        }
        fetch(&next, trees % WIDTH * call->fetch_step);
        if (trees % WIDTH)
            tree_block(f, r, in + v, weights ? weights + v : NULL, to, trees % WIDTH);
        to += trees % WIDTH * r.out_step;
    }
}

STEP_KERNEL(transposed_level)
{
    const bool four = WIDTH <= 4 && step->inputs == 4;
    if (four && step->weights)
        all_trees(step, call, 4, step->weights);
    else if (four)
        all_trees(step, call, 4, NULL);
    else if (step->weights)
        all_trees(step, call, 8, step->weights);
    else
        all_trees(step, call, 8, NULL);
}
