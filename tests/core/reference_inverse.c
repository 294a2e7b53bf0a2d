#include "reference_inverse.h"

#include "reference.h"

/* Units of the last place that a pass there and back may lose, of a window's typical sample. */
#define ROUNDING 12

/* What is the same for every window. */
typedef struct tables {
    problem *analysed;            /* the trip's, with the detrending that the rule implies */
    long double noise;            /* its power in a bin, for a sigma of 1 */
    size_t length;                /* samples in a window */
    long double *w, *v, top;      /* the tapers over a whole window, and the largest v */
    long double *bin_weights;     /* over a whole spectrum, with the norm undone */
    exact *waves[SWDFT_MAX_RANK]; /* [sample][bin] */
} tables;

typedef struct sums {
    exact above;
    long double below, bulk, error; /* bulk: what `below` would be if no terms cancelled */
    bool spoilt, maybe_spoilt;
} sums;

/* Which sample of the array lies at an offset in a window. Past the end, if it is padding. */
static size_t index_of(const swdft_desc *d, size_t a, size_t position, size_t offset)
{
    return position * hop_of(d, a) + offset - (d->pad[a] ? d->window[a] / 2 : 0);
}

/* The outer product of no axes. */
static long double *just_one(void)
{
    long double *one = allocate(sizeof *one);
    *one = 1;
    return one;
}

/* Replaces `outer` by its outer product with `inner`, and frees both. */
static long double *extend(long double *outer, size_t count, long double *inner, size_t length)
{
    long double *both = allocate(count * length * sizeof *both);
    for (size_t i = 0; i < count * length; i++)
        both[i] = outer[i / length] * inner[i % length];
    free(outer);
    free(inner);
    return both;
}

long double *reference_weights(const trip *t)
{
    const swdft_desc *d = &t->p.desc, synthesis = trip_synthesis_desc(t);
    long double *weights = just_one();
    for (size_t a = 0; a < d->rank; a++) {
        long double *line = allocate(d->shape[a] * sizeof *line);
        for (size_t j = 0; j < d->window[a]; j++) {
            const long double both = reference_taper(d, a, j) * reference_taper(&synthesis, a, j);
            for (size_t p = 0; p < t->positions[a]; p++)
                if (index_of(d, a, p, j) < d->shape[a])
                    line[index_of(d, a, p, j)] += both;
        }
        weights = extend(weights, product(d->shape, a), line, d->shape[a]);
    }
    return weights;
}

long double reference_bin_weight(const swdft_desc *d, size_t a, size_t bin)
{
    if (d->frequencies[a]) {
        const size_t last = d->frequency_count[a] - 1;
        return fabsl(reference_cycles(d, a, last) - reference_cycles(d, a, 0)) / last;
    }
    const bool has_mirror = is_halved(d, a) && bin && 2 * bin != nfft_of(d, a);
    return (has_mirror ? 2.0L : 1.0L) / nfft_of(d, a);
}

static long double *whole_taper(const swdft_desc *d)
{
    long double *taper = just_one();
    for (size_t a = 0; a < d->rank; a++) {
        long double *line = allocate(d->window[a] * sizeof *line);
        for (size_t j = 0; j < d->window[a]; j++)
            line[j] = reference_taper(d, a, j);
        taper = extend(taper, product(d->window, a), line, d->window[a]);
    }
    return taper;
}

static tables make_tables(const trip *t)
{
    const swdft_desc *d = &t->p.desc, synthesis = trip_synthesis_desc(t);
    tables b = {.length = product(d->window, d->rank), whole_taper(d), whole_taper(&synthesis)};
    b.analysed = memcpy(allocate(sizeof t->p), &t->p, sizeof t->p);
    if (t->kind == SWDFT_RULE_DENOISE && !d->detrend)
        b.analysed->desc.detrend = SWDFT_DETREND_MEAN;
    for (size_t i = 0; i < b.length; i++) {
        b.top = fmaxl(b.top, fabsl(b.v[i]));
        b.noise += b.w[i] * b.w[i];
    }
    b.bin_weights = just_one();
    b.noise *= powl(reference_scale(d), 2);
    for (size_t a = 0, count = 1; a < d->rank; count *= reference_bins(d, a++)) {
        const size_t bins = reference_bins(d, a);
        long double *line = allocate(bins * sizeof *line);
        b.waves[a] = allocate(d->window[a] * bins * sizeof *b.waves[a]);
        for (size_t k = 0; k < bins; k++) {
            line[k] = reference_bin_weight(d, a, k) / (a ? 1 : reference_scale(d));
            const long double f = reference_cycles(d, a, k);
            const exact turn = cexpl(2 * PI * I * f),
                        first = cexpl(-2 * PI * I * fmodl(f * reference_origin(d, a), 1));
            for (size_t j = 0; j < d->window[a]; j++)
                b.waves[a][j * bins + k] = j ? b.waves[a][(j - 1) * bins + k] * turn : first;
        }
        b.bin_weights = extend(b.bin_weights, count, line, bins);
    }
    return b;
}

static void free_tables(tables *b)
{
    free(b->analysed);
    free(b->w);
    free(b->v);
    free(b->bin_weights);
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++)
        free(b->waves[a]);
}

/* The sum over the bins, one axis after another. Frees the spectrum. */
static exact *sum_waves(const swdft_desc *d, const tables *b, exact *in)
{
    size_t inner = 1;
    for (size_t a = 0; a < d->rank; a++)
        inner *= reference_bins(d, a);
    for (size_t a = 0; a < d->rank; a++) {
        const size_t n = d->window[a], bins = reference_bins(d, a), outer = product(d->window, a);
        inner /= bins;
        exact *out = allocate(outer * n * inner * sizeof *out);
        for (size_t o = 0; o < outer; o++)
            for (size_t j = 0; j < n; j++)
                for (size_t i = 0; i < inner; i++)
                    out[(o * n + j) * inner + i] = reference_dot(in + o * bins * inner + i, inner,
                                                                 b->waves[a] + j * bins, bins);
        free(in);
        in = out;
    }
    return in;
}

static long double sigma_at(const trip *t, const size_t *position)
{
    size_t shape[SWDFT_MAX_RANK], item[SWDFT_MAX_RANK];
    trip_items(t, shape);
    for (size_t a = 0; a < t->p.desc.rank; a++)
        item[a] = position[a] % shape[a];
    return t->sigmas ? t->sigmas[ravel(item, shape, t->p.desc.rank)] : t->rule.sigma;
}

static long double alpha_at(const trip *t, const tables *b, const size_t *position)
{
    const swdft_desc *d = &t->p.desc;
    long double sum = 0;
    for (size_t i = 0, index[SWDFT_MAX_RANK]; t->alphas && i < b->length; i++) {
        unravel(i, d->window, d->rank, index);
        for (size_t a = 0; a < d->rank; a++) {
            const ptrdiff_t last = (ptrdiff_t)d->shape[a] - 1;
            ptrdiff_t at = last ? (ptrdiff_t)index_of(d, a, position[a], index[a]) : 0;
            while (at < 0 || at > last)
                at = at < 0 ? -at : 2 * last - at;
            index[a] = (size_t)at;
        }
        sum += t->alphas[ravel(index, d->shape, d->rank)];
    }
    return t->alphas ? sum / b->length : t->rule.alpha;
}

/* The magnitudes of the two-sided spectrum in its natural order, smoothed; free them. */
static long double *smooth_whole(const trip *t, const tables *b, const size_t *position,
                                 size_t *grid)
{
    problem *whole = memcpy(allocate(sizeof *whole), b->analysed, sizeof *whole);
    const size_t rank = whole->desc.rank, smooth = t->rule.smooth;
    whole->desc.onesided = whole->desc.shift = 0;
    for (size_t a = 0; a < rank; a++)
        grid[a] = nfft_of(&whole->desc, a);
    const size_t count = product(grid, rank);
    long double size, *sizes = allocate(count * sizeof *sizes);
    exact *x = reference_window(whole, position, &size);
    for (size_t k = 0; k < count; k++)
        sizes[k] = cabsl(x[k]);
    for (size_t a = 0; a < rank; a++) {
        long double *means = allocate(count * sizeof *means);
        for (size_t k = 0, point[SWDFT_MAX_RANK]; k < count; k++) {
            unravel(k, grid, rank, point);
            point[a] = (point[a] + smooth * grid[a] - smooth / 2) % grid[a];
            for (size_t j = 0; j < smooth; j++, point[a] = (point[a] + 1) % grid[a])
                means[k] += sizes[ravel(point, grid, rank)] / smooth;
        }
        free(sizes);
        sizes = means;
    }
    free(x);
    free(whole);
    return sizes;
}

/* Goldstein's S for each bin of the spectrum x; free them. */
static long double *smoothed_sizes(const trip *t, const tables *b, const size_t *position,
                                   const exact *x)
{
    const swdft_desc *d = &t->p.desc;
    size_t grid[SWDFT_MAX_RANK], bins[SWDFT_MAX_RANK], point[SWDFT_MAX_RANK];
    long double *whole = t->rule.smooth > 1 ? smooth_whole(t, b, position, grid) : NULL;
    long double *sizes = allocate(t->bins * sizeof *sizes);
    for (size_t a = 0; a < d->rank; a++)
        bins[a] = reference_bins(d, a);
    for (size_t k = 0; k < t->bins; k++) {
        unravel(k, bins, d->rank, point);
        for (size_t a = 0; whole && a < d->rank; a++)
            point[a] = (size_t)lroundl((reference_cycles(d, a, point[a]) + 1) * grid[a]) % grid[a];
        sizes[k] = whole ? whole[ravel(point, grid, d->rank)] : cabsl(x[k]);
    }
    free(whole);
    return sizes;
}

/* As weigh_spectrum, for Goldstein's rule with any of its options. */
static long double weigh_adaptively(const trip *t, const tables *b, const size_t *position,
                                    long double blur, exact *x)
{
    const long double alpha = alpha_at(t, b, position), unit = ROUNDING * trip_unit(t);
    long double *sizes = smoothed_sizes(t, b, position, x), most = 0, squares = 0;
    for (size_t k = 0; k < t->bins; k++)
        most = fmaxl(most, sizes[k]);
    const long double divisor = t->rule.normalize && most > 0 ? most : 1;
    const long double doubt = t->rule.normalize ? unit + blur / divisor : 0;
    for (size_t k = 0; k < t->bins; k++) {
        const long double ratio = sizes[k] / divisor, gain = powl(ratio, alpha);
        const long double shift = blur / divisor + (unit + doubt) * ratio;
        const long double high = powl(ratio + shift, alpha),
                          low = powl(fmaxl(ratio - shift, 0), alpha);
        /* The mean of the alphas is rounded too. */
        const long double exponent = t->alphas && ratio > 0 ? alpha * fabsl(logl(ratio)) : 0;
        const long double moved = blur * high + cabsl(x[k]) * (fmaxl(high - gain, gain - low) +
                                                               unit * gain * (1 + exponent / 4));
        squares += powl(moved * b->bin_weights[k], 2);
        x[k] *= gain * b->bin_weights[k];
    }
    free(sizes);
    return sqrtl(squares);
}

static exact apply_rule(const trip *t, const tables *b, const size_t *position, size_t k, exact x)
{
    const swdft_rule *r = &t->rule;
    const long double size = cabsl(x);
    switch (t->kind) {
    case SWDFT_RULE_GAIN:
        return x * (r->complex_gain ? r->gain[2 * k] + r->gain[2 * k + 1] * I : r->gain[k]);
    case SWDFT_RULE_THRESHOLD:
        return size >= r->threshold ? x : 0;
    case SWDFT_RULE_SUBTRACT:
        return x * fmaxl(1 - r->noise_power / (size * size), r->floor);
    case SWDFT_RULE_GOLDSTEIN:
        return x * powl(size, r->alpha);
    case SWDFT_RULE_DENOISE: {
        const long double q =
            powl(size * size / (5.5L * b->noise * powl(sigma_at(t, position), 2)), 4);
        return x * q / (1 + q);
    }
    case SWDFT_RULE_EDIT:
        return edited(position, t->p.desc.rank, k, x);
    default:
        return x;
    }
}

/* Applies the rule and the bins' weights. Returns the error that a sample of the window may have,
 * given that each coefficient may have `blur` and a few units of its own last place. */
static long double weigh_spectrum(const trip *t, const tables *b, const size_t *position,
                                  long double blur, exact *x)
{
    if (t->alphas || t->rule.smooth > 1 || t->rule.normalize)
        return weigh_adaptively(t, b, position, blur, x);
    long double squares = 0, flips = 0;
    for (size_t k = 0; k < t->bins; k++) {
        const long double size = cabsl(x[k]), error = blur + ROUNDING * trip_unit(t) * size;
        const long double alpha = t->rule.alpha;
        const long double slope =
            t->kind == SWDFT_RULE_GOLDSTEIN ? (1 + alpha) * powl(size + error, alpha) : 1;
        const long double moved = error * slope * b->bin_weights[k];
        squares += moved * moved;
        if (t->kind == SWDFT_RULE_THRESHOLD && fabsl(size - t->rule.threshold) <= error)
            flips += size * b->bin_weights[k];
        x[k] = apply_rule(t, b, position, k, x[k]) * b->bin_weights[k];
    }
    return sqrtl(squares) + flips;
}

/* Null if the window holds a value that is not finite. */
static exact *stored_spectrum(const trip *t, size_t window)
{
    exact *x = allocate(t->bins * sizeof *x);
    for (size_t k = 0; k < t->bins; k++) {
        x[k] = value_get(t->spectra, t->spectrum_type, window * t->bins + k);
        if (!is_finite(x[k])) {
            free(x);
            return NULL;
        }
    }
    return x;
}

/* Null for the padding. */
static sums *sums_at(const swdft_desc *d, sums *all, const size_t *position, size_t i)
{
    size_t index[SWDFT_MAX_RANK];
    unravel(i, d->window, d->rank, index);
    for (size_t a = 0; a < d->rank; a++) {
        index[a] = index_of(d, a, position[a], index[a]);
        if (index[a] >= d->shape[a])
            return NULL;
    }
    return all + ravel(index, d->shape, d->rank);
}

/* A taper may be applied to the spectrum, so its small weights do not make errors small. */
static void add_window(const trip *t, const tables *b, size_t window, sums *all)
{
    const swdft_desc *d = &t->p.desc;
    size_t position[SWDFT_MAX_RANK];
    unravel(window, t->positions, d->rank, position);
    if (t->kind != INVERSE && !reference_is_finite(&t->p, position))
        return;
    long double size = 0, highest = 0;
    exact *x = t->kind == INVERSE ? stored_spectrum(t, window)
                                  : reference_window(b->analysed, position, &size);
    exact *removed = b->analysed->desc.detrend ? reference_trend(b->analysed, position) : NULL;
    for (size_t i = 0; removed && i < b->length; i++)
        highest = fmaxl(highest, cabsl(removed[i]));
    const long double unit = ROUNDING * trip_unit(t);
    const long double error =
        unit * highest + (x ? weigh_spectrum(t, b, position, unit * size, x) : 0);
    exact *y = x ? sum_waves(d, b, x) : NULL;
    for (size_t i = 0; i < b->length; i++) {
        sums *s = sums_at(d, all, position, i);
        if (!s)
            continue;
        s->below += b->v[i] * b->w[i];
        s->bulk += fabsl(b->v[i] * b->w[i]);
        s->error += b->top * error;
        if (y)
            s->above += b->v[i] * (y[i] + (removed ? b->w[i] * removed[i] : 0));
        s->spoilt |= !y && b->v[i] != 0;
        s->maybe_spoilt |= !y;
    }
    free(y);
    free(removed);
}

static expectation divide(const trip *t, size_t sample, const sums *s, long double whole_weight,
                          long double least)
{
    const swdft_desc *d = &t->p.desc;
    const long double weight = fabsl(s->below);
    size_t index[SWDFT_MAX_RANK];
    unravel(sample, d->shape, d->rank, index);
    const exact kept = t->kind == INVERSE ? 0 : value_get(sample_address(&t->p, index), d->type, 0);
    if (!is_finite(kept))
        return (expectation){kept, 0, .weightless = true};
    if (weight > least / 2 && weight < least * 2)
        return (expectation){.error = INFINITY};
    if (weight <= least)
        return (expectation){kept, trip_unit(t) * cabsl(kept), true, fabsl(whole_weight) > least};
    if (s->maybe_spoilt)
        return (expectation){NAN, .error = s->spoilt ? 0 : INFINITY};
    const exact value = (is_complex(t->sample_type) ? s->above : creall(s->above)) / s->below;
    return (expectation){
        value, .error = (s->error + ROUNDING * trip_unit(t) * cabsl(value) * s->bulk) / weight};
}

expectation *reference_samples(const trip *t)
{
    tables b = make_tables(t);
    sums *all = allocate(t->samples * sizeof *all);
    for (size_t window = 0; window < t->windows; window++)
        add_window(t, &b, window, all);
    long double *weights = reference_weights(t), best = 0;
    for (size_t i = 0; i < t->samples; i++)
        best = fmaxl(best, fabsl(weights[i]));
    expectation *samples = allocate(t->samples * sizeof *samples);
    for (size_t i = 0; i < t->samples; i++)
        samples[i] = divide(t, i, &all[i], weights[i], best * trip_unit(t) * trip_unit(t));
    free(weights);
    free(all);
    free_tables(&b);
    return samples;
}
