/* The steps that multiply by a matrix. */
#include "pass/steps.h"

#include <math.h>

#define MOST_PAIRED 2048 /* bins: finding the pairs takes quadratic time */
#define COLUMNS 16       /* of a matrix, which share each weight of the taper */

static double matrix_cost(const sw_pass *pass, const sw_step *step)
{
    const double terms = (double)step->inputs;
    const double term = (step->real ? 1.3 : 2.4) * (step->inputs > SW_SHORT_MATRIX ? 1.3 : 1);
    return sw_vectors(pass, step->keep) * (terms * term + 4) *
               sw_table_penalty(pass, terms * (double)step->keep, 1) +
           SW_TREE_COST;
}

/* The columns from `low` on, as many as are filled together. */
static void fill_columns(const sw_builder *b, const sw_step *step, void *table, size_t low)
{
    const size_t n = step->inputs, row = sw_round_up(step->keep, sw_pass_width(b->pass));
    const size_t back = n - step->matrix.rotation % n, high = sw_min(low + COLUMNS, step->keep);
    const bool whole = step->matrix.is_whole_pass, chosen = whole && !b->dft->grid;
    sw_tones tones[COLUMNS];
    for (size_t k = low; k < high; k++)
        sw_tones_open(&tones[k - low], chosen ? sw_dft_cycles(b->dft, k) : 0);
    for (size_t j = 0; j < n; j++) {
        const long double weight = whole ? sw_taper_weight(b->dft, j) : 1;
        for (size_t k = low; k < high; k++) {
            const sw_exact factor = chosen  ? sw_tones_at(&tones[k - low], j)
                                    : whole ? sw_dft_factor(b->dft, k, j)
                                            : sw_root(j, k + back, n);
            sw_store_complex(b->pass->kernels, table, j * row + k, sw_exact_scaled(factor, weight));
        }
    }
}

static bool fill_matrix(const sw_builder *b, sw_step *step)
{
    const size_t n = step->inputs, row = sw_round_up(step->keep, sw_pass_width(b->pass));
    void *table = sw_take_table(b, step, sw_mul(n, row));
    for (size_t low = 0; table && low < step->keep; low += COLUMNS)
        fill_columns(b, step, table, low);
    step->matrix.chunk = sw_min(n, sw_max(8, (size_t)sqrt((double)n)));
    return table;
}

const sw_step_type sw_matrix_type = {matrix_cost, fill_matrix};

/* Two chosen frequencies are opposite if the difference turns no sample by a rounding error. */
static bool are_opposite(const sw_dft *s, size_t a, size_t b, double epsilon)
{
    if (s->grid)
        return (sw_dft_point(s, a) + sw_dft_point(s, b)) % s->grid == 0;
    const double sum = sw_dft_cycles(s, a) + sw_dft_cycles(s, b);
    return fabs(sum) * 4 * (double)s->window <= epsilon;
}

size_t sw_pair_frequencies(const sw_dft *s, double epsilon, size_t *bins)
{
    bool taken[MOST_PAIRED] = {false};
    const size_t paired = s->bins <= MOST_PAIRED && !s->half ? s->bins : 0;
    size_t count = 0, end = paired; /* all from `end` on are taken */
    if (!paired && !bins)
        return s->bins;
    for (size_t k = 0; k < s->bins; k++) {
        if (paired && taken[k])
            continue;
        while (end && taken[end - 1])
            end--;
        size_t other = end;
        while (other > k + 1 && (taken[other - 1] || !are_opposite(s, k, other - 1, epsilon)))
            other--;
        other = other > k + 1 ? other - 1 : SIZE_MAX;
        if (other != SIZE_MAX)
            taken[other] = true;
        if (bins) {
            bins[2 * count] = k;
            bins[2 * count + 1] = other;
        }
        count++;
    }
    return count;
}

static double symmetric_cost(const sw_pass *pass, const sw_step *step)
{
    const double n = (double)step->inputs, frequencies = (double)step->symmetric.frequencies;
    /* Frequencies that fill no block wait for their own sums. */
    const double sums = 1.3 * frequencies + (double)(step->symmetric.frequencies % SW_ROOT_BLOCK);
    const double outputs = (double)step->keep * ceil(n / 64);
    return sw_vectors(pass, 1) * (n * (4 + sums) + 8 * outputs + 30) *
               sw_table_penalty(pass, n / 2 * frequencies, 1) +
           SW_TREE_COST;
}

/* exp(-2 pi i f halves / 2) for the bin's frequency f, or with `opposite` for -f. */
static sw_exact half_turns(const sw_dft *s, size_t bin, size_t halves, bool opposite)
{
    const sw_exact factor = s->grid ? sw_root(sw_dft_point(s, bin), halves, 2 * s->grid)
                                    : sw_tone(sw_dft_cycles(s, bin) / 2, halves);
    return opposite ? sw_exact_conjugate(factor) : factor;
}

static bool fill_symmetric(const sw_builder *b, sw_step *step)
{
    const sw_kernels *kernels = b->pass->kernels;
    const size_t n = step->inputs, count = step->symmetric.frequencies;
    size_t *bins = sw_arena_take_table(b->arena, count, 2 * sizeof *bins);
    void *phases = sw_take_table(b, step, step->keep);
    const size_t pairs = (n + b->pass->adjoint) / 2;
    const size_t entries = sw_mul(sw_round_up(count, b->pass->adjoint ? 1 : SW_ROOT_BLOCK),
                                  sw_round_up(pairs, b->pass->adjoint ? SW_ROOT_BLOCK : 1));
    void *roots = sw_arena_take_table(b->arena, entries, 2 * kernels->real_bytes);
    if (!bins || !phases || !roots)
        return false;
    sw_pair_frequencies(b->dft, sw_epsilon(kernels), bins);
    for (size_t f = 0; f < count; f++) {
        const size_t bin = bins[2 * f];
        sw_tones tones;
        sw_tones_open(&tones, sw_dft_cycles(b->dft, bin) / 2);
        /* Sample j lies (n - 1 - 2 j) / 2 before the middle. */
        for (size_t j = 0; j < pairs; j++)
            sw_store_complex(kernels, roots,
                             b->pass->adjoint ? sw_root_index(j, f, count)
                                              : sw_root_index(f, j, pairs),
                             b->dft->grid ? half_turns(b->dft, bin, n - 1 - 2 * j, false)
                                          : sw_tones_at(&tones, n - 1 - 2 * j));
        for (size_t i = 0; i < 2; i++)
            if (bins[2 * f + i] != SIZE_MAX)
                sw_store_complex(kernels, phases, bins[2 * f + i],
                                 half_turns(b->dft, bin, n - 1, i));
    }
    step->symmetric.bins = bins;
    step->roots = roots;
    return (step->weights = sw_taper_table(b, n, 1));
}

const sw_step_type sw_symmetric_matrix_type = {symmetric_cost, fill_symmetric};
