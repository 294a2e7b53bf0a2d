/* The contracts of kernels/synthesis.h, but for the adjoints of the steps. */
#include "reference.h"

/* *scale receives what the factor's rounding error is proportional to. */
static exact_complex factor_of(const sw_rule *rule, size_t bin, exact power, exact *scale)
{
    *scale = 1;
    switch (rule->kind) {
    case SWDFT_RULE_GAIN:
        *scale = size_of(complex_at(rule->gains, bin));
        return complex_at(rule->gains, bin);
    case SWDFT_RULE_THRESHOLD:
        *scale = 0;
        return power >= rule->a;
    case SWDFT_RULE_SUBTRACT:
        return fmaxl(1 - rule->a / power, rule->b);
    case SWDFT_RULE_GOLDSTEIN:
        /* The exponent is rounded too. */
        *scale = power > 0 ? powl(power, rule->a) * (1 + fabsl(rule->a * log2l(power))) : 0;
        return powl(power, rule->a);
    default:
        return 1 / (1 + powl(rule->a * power, -4));
    }
}

/* The rule as it is for one lane of a block. */
static sw_rule rule_in_lane(sw_rule rule, size_t lane)
{
    if (!rule.amounts)
        return rule;
    const char *bundle = rule.amounts + lane / REALS * rule.amount_stride;
    rule.a = (double)real_at(bundle, lane % REALS);
    rule.unit =
        rule.kind == SWDFT_RULE_GOLDSTEIN ? 1 : (double)real_at(bundle, REALS + lane % REALS);
    return rule;
}

/* The spectrum in one lane of so many. */
typedef struct window {
    const char *values;
    packing packing;
    size_t lane, lanes;
} window;

/* The mean magnitude around a bin. */
static exact smoothed(const sw_smoothing *s, window w, size_t bin)
{
    const size_t last = s->rank - 1;
    size_t terms = 1;
    exact sum = 0;
    for (size_t a = 0; a < s->rank; a++)
        terms *= s->smooth;
    for (size_t term = 0; term < terms; term++) {
        size_t index = 0, stride = 1, rest = bin, offsets = term;
        bool mirrored = false;
        for (size_t a = s->rank; a-- > 0;
             stride *= s->bins[a], rest /= s->bins[a], offsets /= s->smooth) {
            const size_t grid = a == last ? s->grid : s->bins[a];
            const size_t point =
                (rest % s->bins[a] + offsets % s->smooth + s->smooth * grid - s->smooth / 2) % grid;
            mirrored = mirrored || point >= s->bins[a];
            index += (mirrored ? (grid - point) % grid : point) * stride;
        }
        sum += cabsl(lane_at(w.values, w.packing, index * w.lanes + w.lane));
    }
    return sum / (exact)terms;
}

static void smooth_lane(const sw_rule *rule, window w, size_t bins)
{
    exact most = rule->smoothing->normalizes ? 0 : 1;
    for (size_t k = 0; rule->smoothing->normalizes && k < bins; k++)
        most = fmaxl(most, smoothed(rule->smoothing, w, k));
    for (size_t k = 0; k < bins; k++) {
        const exact_complex x = lane_at(w.values, w.packing, k * w.lanes + w.lane);
        const exact ratio = most > 0 ? smoothed(rule->smoothing, w, k) / most : 0;
        exact scale;
        const exact_complex factor = factor_of(rule, k, ratio * ratio, &scale);
        expect_lane(w.values, w.packing, k * w.lanes + w.lane, factor * x, scale * size_of(x));
    }
}

void reference_apply(const sw_rule *rule, const sw_block *block, size_t bins)
{
    if (rule->smoothing) {
        expect_anything(rule->scratch, bins * BUNDLE + SW_SMOOTHING_SPARE);
        for (size_t lane = 0; lane < REALS; lane++) {
            const sw_rule own = rule_in_lane(*rule, lane);
            smooth_lane(&own, (window){block->values, BUNDLED, lane, REALS}, bins);
        }
        return;
    }
    for (size_t k = 0; k < bins; k++) {
        const char *row = block->values + k * block->pitch;
        for (size_t lane = 0; lane < block->count * REALS; lane++) {
            const exact_complex x = lane_at(row, BUNDLED, lane);
            exact scale;
            const sw_rule own = rule_in_lane(*rule, lane);
            const exact_complex factor = factor_of(&own, k, power_of(x * own.unit), &scale);
            expect_lane(row, BUNDLED, lane, factor * x, scale * size_of(x));
        }
    }
}

void reference_apply_alone(const sw_rule *rule, const sw_block *block, size_t bins)
{
    sw_rule own = *rule;
    if (rule->amounts) {
        own.a = (double)real_at(rule->amounts, 0);
        own.unit = rule->kind == SWDFT_RULE_GOLDSTEIN ? 1 : (double)real_at(rule->amounts, 1);
    }
    if (rule->smoothing) {
        expect_anything(rule->scratch, bins * COMPLEX + SW_SMOOTHING_SPARE);
        smooth_lane(&own, (window){block->values, INTERLEAVED, 0, 1}, bins);
        return;
    }
    for (size_t k = 0; k < bins; k++) {
        const char *row = block->values + k * block->pitch;
        own.gains = (const char *)rule->gains + k * rule->gain_pitch;
        for (size_t i = 0; i < block->count; i++) {
            const exact_complex x = complex_at(row, i);
            exact scale;
            const exact_complex factor = factor_of(&own, i, power_of(x * own.unit), &scale);
            expect_lane(row, INTERLEAVED, i, factor * x, scale * size_of(x));
        }
    }
}

unsigned reference_finite_lanes(const char *bundle)
{
    unsigned lanes = 0;
    for (size_t l = 0; l < REALS; l++) {
        const exact_complex x = lane_at(bundle, BUNDLED, l);
        lanes |= (unsigned)(isfinite(creall(x)) && isfinite(cimagl(x))) << l;
    }
    return lanes;
}

void reference_keep_lanes(const char *bundles, size_t count, size_t stride, unsigned lanes,
                          double re, double im)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t l = 0; l < REALS; l++) {
            const exact_complex x = lane_at(bundles + i * stride, BUNDLED, l);
            const exact_complex kept =
                lanes >> l & 1 ? complex_of(creall(x) * re, cimagl(x) * im) : 0;
            expect_lane(bundles + i * stride, BUNDLED, l, kept, size_of(kept));
        }
    }
}

void reference_load_spectra(const char *bundles, char *const *spectra, size_t count)
{
    for (size_t k = 0; k < count; k++)
        for (size_t l = 0; l < REALS; l++)
            expect_lane(bundles, BUNDLED, k * REALS + l, spectra[l] ? complex_at(spectra[l], k) : 0,
                        0);
}

void reference_store_spectra(const char *bundles, char *const *spectra, size_t count)
{
    for (size_t l = 0; l < REALS; l++)
        for (size_t k = 0; spectra[l] && k < count; k++)
            expect_lane(spectra[l], INTERLEAVED, k, lane_at(bundles, BUNDLED, k * REALS + l), 0);
}

/* The order of the terms is part of the contract, so each sum is rounded as the kernel's is. */
static void overlap_row(const sw_overlap *o, size_t line, size_t phase, size_t part)
{
    const char *row =
        o->out + line * o->line_stride + phase * o->phase_stride + part * o->imaginary;
    const size_t shifts = sw_ceil_div(o->window - phase, o->hop);
    for (size_t place = 0; place < shifts - 1 + REALS; place++) {
        double sum = (double)real_at(row, place);
        for (size_t shift = sw_min(shifts, place + 1); shift-- > 0 && place - shift < REALS;) {
            const char *bundle =
                o->bundles + (line * o->window + shift * o->hop + phase) * o->pitch;
            sum += (double)real_at(bundle, slot_of(BUNDLED, place - shift, part));
            sum = sw_is_single(tested) ? (float)sum : sum;
        }
        expect_real(row + place * REAL, sum, 0);
    }
}

void reference_overlap(const sw_overlap *o)
{
    for (size_t line = 0; line < o->lines; line++)
        for (size_t phase = 0; phase < sw_min(o->hop, o->window); phase++)
            for (size_t part = 0; part < (o->imaginary ? 2 : 1); part++)
                overlap_row(o, line, phase, part);
}

/* Here too, each sum is rounded as the kernel's is. */
static void add_unwoven(const sw_unweave *u, size_t parts)
{
    const size_t apart = u->lane_stride / REAL, reals = u->count * parts;
    for (size_t place = 0; place < (u->added - 1) * apart + sw_round_up(reals, REALS); place++) {
        double sum = (double)real_at(u->out, place);
        for (size_t lane = 0; lane < u->added; lane++) {
            const size_t i = place - lane * apart;
            if (place >= lane * apart && i < reals)
                sum +=
                    (double)real_at(u->in + i / parts * u->stride + i % parts * u->imaginary, lane);
            sum = sw_is_single(tested) ? (float)sum : sum;
        }
        expect_real(u->out + place * REAL, sum, 0);
    }
}

void reference_unweave(const sw_unweave *u)
{
    const size_t parts = u->imaginary ? 2 : 1;
    if (u->added) {
        add_unwoven(u, parts);
        return;
    }
    for (size_t lane = 0; lane < u->blocks * REALS; lane++) {
        const char *out = u->out + lane * u->lane_stride;
        expect_anything(out, VECTOR);
        for (size_t i = 0; i < u->count * parts; i++)
            expect_real(out + i * REAL,
                        real_at(u->in + i / parts * u->stride + i % parts * u->imaginary, lane), 0);
    }
}

/* Real i of the first hop of a line's window at this place, which may lie beyond the lanes. It is
 * rounded as in an overlap. */
static double joined_sum(const sw_joining *j, size_t line, size_t i, size_t place, const char *tail)
{
    const size_t halo = (j->window - 1) / j->hop;
    double sum = place < halo ? (double)real_at(tail, place) : 0;
    for (size_t shift = place + 1; j->bundles && shift-- > 0 && place - shift < REALS;) {
        const size_t sample = shift * j->hop + i / j->parts;
        if (sample < j->window)
            sum += (double)real_at(j->bundles + (line * j->window + sample) * j->pitch,
                                   slot_of(BUNDLED, place - shift, i % j->parts));
        sum = sw_is_single(tested) ? (float)sum : sum;
    }
    return sum;
}

void reference_join(const sw_joining *j)
{
    const size_t halo = (j->window - 1) / j->hop, reals = j->hop * j->parts;
    for (size_t line = 0; line < j->lines; line++) {
        const char *out = j->out + line * j->line_stride;
        expect_anything(out + reals * VECTOR, VECTOR);
        for (size_t i = 0; i < reals; i++) {
            const char *tail = j->tails + (line * reals + i) * halo * REAL;
            for (size_t place = 0; place < REALS + halo; place++)
                expect_real(place < REALS ? out + (place * reals + i) * REAL
                                          : tail + (place - REALS) * REAL,
                            joined_sum(j, line, i, place, tail), 0);
        }
    }
}

void reference_divide(const sw_quotients *q)
{
    for (size_t line = 0; line < q->lines; line++) {
        const char *out = q->out + line * q->line_stride;
        for (size_t lane = 0; lane < sw_max(q->lanes, 1); lane++) {
            for (size_t i = 0; i < q->count * q->parts; i++) {
                const exact sum =
                    real_at(q->sums + line * q->sums_stride, q->lanes ? i * REALS + lane : i);
                const exact value =
                    sum * real_at(q->reciprocals, i) * q->factor * q->line_factors[line];
                expect_real(out + lane * q->lane_stride + i / q->parts * q->stride +
                                i % q->parts * REAL,
                            value, fabsl(value));
            }
        }
    }
}
