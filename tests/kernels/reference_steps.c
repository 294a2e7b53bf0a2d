/* The contracts of kernels/step.h. Every step is linear, so each is written as the terms of one
 * output node. Twiddles are computed here; a table is read only where the contract is stated in its
 * terms. An adjoint takes the same terms the other way. */
#include "reference.h"

#include <stdlib.h>

#define KNOWN_ROOTS 1024

/* A lane of an adjoint's result, as it is summed. */
typedef struct share {
    exact_complex sum;
    exact scale;
    bool reached;
} share;

/* Node k of tree t of a window, as it is summed. For an adjoint, `sum` is given. */
typedef struct node {
    const sw_step *step;
    const sw_call *call;
    size_t window, t, k;
    exact_complex sum[MOST_LANES];
    exact scale[MOST_LANES];
    share *shares; /* of an adjoint, by input tree, node and lane; else null */
} node;

/* Sines in long double are slow, so the last circle is kept. */
static exact_complex root(size_t n, size_t power)
{
    static struct {
        size_t n;
        exact_complex value;
    } known[KNOWN_ROOTS];
    const size_t k = power % n, place = k % KNOWN_ROOTS;
    if (known[place].n != n || k != place) {
        const exact angle = 2 * PI * (exact)k / (exact)n;
        known[place].value = complex_of(cosl(angle), -sinl(angle));
        known[place].n = k == place ? n : 0;
    }
    return known[place].value;
}

/* root(n)^(j (k - rotation)) */
static exact_complex twiddle(size_t n, size_t j, size_t k, size_t rotation)
{
    return root(n, j * (k + n - rotation % n));
}

static void add_value(node *out, size_t lane, exact_complex factor, exact_complex x)
{
    out->sum[lane] += factor * x;
    out->scale[lane] += size_of(factor * x);
}

static void hand_back(const node *out, exact_complex factor, const char *row, bool conjugate)
{
    const sw_trees *in = &out->call->in;
    const size_t at = (size_t)(row - in->base), lanes = out->call->lanes;
    share *s = out->shares +
               (at / in->stride * input_nodes(out->step) + at % in->stride / in->pitch) * lanes;
    for (size_t lane = 0; lane < lanes; lane++) {
        const exact_complex term = conjl(factor) * out->sum[lane];
        s[lane].sum += conjugate ? conjl(term) : term;
        s[lane].scale += size_of(term);
        s[lane].reached = true;
    }
}

static void add_row(node *out, exact_complex factor, const char *row, bool conjugate)
{
    if (out->shares) {
        hand_back(out, factor, row, conjugate);
        return;
    }
    const packing p = packing_of(out->step->layout, out->step->real);
    for (size_t lane = 0; lane < out->call->lanes; lane++) {
        const exact_complex x = lane_at(row, p, lane);
        add_value(out, lane, factor, conjugate ? conjl(x) : x);
    }
}

/* Node k of the window's input tree i. */
static const char *input(const node *out, size_t i, size_t k)
{
    return node_at(&out->call->in, out->window * out->step->per_in + i, k);
}

static void add(node *out, exact_complex factor, size_t i, size_t k)
{
    add_row(out, factor, input(out, i, k), false);
}

static void level(node *out, const sw_step *s)
{
    const size_t k = out->k % s->nodes;
    const bool beyond = s->level.mirrored && 2 * k > s->nodes;
    if (beyond && out->shares)
        return;
    for (size_t j = 0; j < s->inputs; j++)
        add_row(out, twiddle(s->inputs * s->nodes, j, out->k, s->level.rotation),
                input(out, out->t + j * s->shift, beyond ? s->nodes - k : k), beyond);
}

static void tapered_level(node *out, const sw_step *s)
{
    for (size_t j = 0, i = out->t; j < s->inputs; j++, i += s->shift)
        add(out, root(s->inputs, j * out->k) * real_at(s->weights, i),
            sw_min(i, s->level.samples - 1), 0);
}

static void short_fft(node *out, const sw_step *s)
{
    for (size_t j = 0; j < s->inputs; j++)
        add(out, root(s->inputs, j * out->k) * real_at(s->weights, out->t * s->inputs + j),
            out->t + j * s->shift, 0);
}

static void transposed_level(node *out, const sw_step *s)
{
    for (size_t j = 0, i = out->t; j < s->inputs; j++, i += s->shift) {
        const exact_complex x = complex_at(input(out, 0, 0), i);
        const exact_complex w = s->weights ? complex_at(s->weights, i) : 1 + I;
        add_value(out, 0, root(s->inputs, j * out->k),
                  creall(x) * creall(w) + I * cimagl(x) * cimagl(w));
    }
}

static void matrix(node *out, const sw_step *s)
{
    const size_t row = sw_round_up(s->keep, REALS / 2);
    for (size_t j = 0; j < s->inputs; j++)
        add(out, complex_at(s->table, j * row + out->k), out->t + j * s->shift, 0);
}

static size_t root_entry(size_t blocked, size_t other, size_t others)
{
    return (blocked / SW_ROOT_BLOCK * others + other) * SW_ROOT_BLOCK + blocked % SW_ROOT_BLOCK;
}

static void symmetric_matrix(node *out, const sw_step *s)
{
    size_t place = 0;
    while (s->symmetric.bins[place] != out->k)
        place++;
    const size_t f = place / 2, pairs = s->inputs / 2;
    const exact_complex phase = complex_at(s->table, out->k);
    for (size_t j = 0; j < pairs; j++) {
        const size_t late = s->inputs - 1 - j;
        const size_t entry =
            out->shares ? root_entry(j, f, s->symmetric.frequencies) : root_entry(f, j, pairs);
        const exact_complex cos_sin = complex_at(s->roots, entry);
        const exact_complex turn = place % 2 ? cos_sin : conjl(cos_sin);
        add(out, phase * turn * real_at(s->weights, j), j, 0);
        add(out, phase * conjl(turn) * real_at(s->weights, late), late, 0);
    }
    if (s->inputs % 2)
        add(out, phase * real_at(s->weights, pairs), pairs, 0);
}

static void taper(node *out, const sw_step *s)
{
    const size_t j = out->t + out->k, entries = s->layout == SW_LAYOUT_NODES && !s->real ? 2 : 1;
    if (j < s->inputs)
        add(out, real_at(s->table, j * entries), 0, j);
}

static void chirp(node *out, const sw_step *s)
{
    const size_t j = out->t + out->k;
    if (j < s->inputs)
        add_row(out, complex_at(s->table, j), input(out, 0, j), s->chirp.conjugate);
}

static void taps(node *out, const sw_step *s)
{
    const size_t reach = s->taps.reach, n = s->nodes;
    for (size_t i = 0; i <= 2 * reach; i++) {
        const exact weight = real_at(s->table, i < reach ? reach - i : i - reach);
        const size_t k = (out->k + n + i - reach) % n;
        if (s->taps.edge == SW_EDGE_HALO)
            add(out, weight, 0, out->k + i * s->taps.apart);
        else if (s->taps.edge == SW_EDGE_MIRRORED && 2 * k > n)
            add_row(out, weight, input(out, 0, n - k), true);
        else
            add(out, weight, 0, k);
    }
}

/* The even samples' transform is (Z[k] + conj Z[n - k]) / 2, and the odd ones' is the same with the
 * difference, over i. */
static void unpair(node *out, const sw_step *s)
{
    const size_t n = s->nodes;
    for (size_t mirror = 0; mirror < 2; mirror++) {
        const char *z = input(out, 0, (mirror ? n - out->k : out->k) % n);
        add_row(out, 0.5L, z, mirror);
        add_row(out, (mirror ? 0.5L : -0.5L) * I * root(2 * n, out->k), z, mirror);
    }
}

/* t(j) for the node's frequency. */
static exact_complex tone(const node *out, ptrdiff_t j)
{
    const sw_step *s = out->step;
    const size_t group = SW_SCAN_TOGETHER * (s->layout == SW_LAYOUT_NODES ? REALS / 2 : 1);
    size_t row = s->inputs + (size_t)j;
    if (sw_scan_power(s, sw_min(row, sw_scan_rows(s) - 1)) != j || row >= sw_scan_rows(s))
        for (row = 0; sw_scan_power(s, row) != j;)
            row++;
    return complex_at(s->table, (out->k / group * sw_scan_rows(s) + row) * group + out->k % group);
}

/* Samples `low` to `high` - 1 of the block. The table's phases, and so those of saved sums, count
 * from the block's end. */
static void add_samples(node *out, exact_complex turn, size_t low, size_t high)
{
    for (size_t j = low; j < high; j++)
        add_row(out, turn * tone(out, (ptrdiff_t)(j - out->step->inputs)),
                node_at(&out->call->in, j - out->call->scan->first, 0), false);
}

/* An error term is what its sum has too much. */
static void add_saved(node *out, exact_complex turn, const char *saved)
{
    const sw_scan *scan = out->call->scan;
    const packing p = packing_of(out->step->layout, false);
    const char *sum = saved + out->k * scan->pitch;
    for (size_t lane = 0; lane < out->call->lanes; lane++) {
        add_value(out, lane, turn, lane_at(sum, p, lane));
        if (out->step->scan.compensated)
            add_value(out, lane, -turn, lane_at(sum + scan->bytes, p, lane));
    }
}

static void add_prefix(node *out, exact_complex turn)
{
    const sw_scan *scan = out->call->scan;
    const size_t n = out->step->inputs, middle = out->step->scan.middle;
    if (scan->reached > n)
        add_saved(out, turn, scan->prefix);
    add_samples(out, turn, scan->reached + middle,
                scan->first + out->window * out->step->per_in + n + middle);
}

static void scan_window(node *out, const sw_step *s)
{
    const sw_scan *scan = out->call->scan;
    const size_t p = scan->first + out->window * s->per_in;
    const exact_complex turn = tone(out, (ptrdiff_t)(s->inputs - p));
    add_samples(out, turn, p, scan->top);
    if (scan->top < s->inputs)
        add_saved(out, turn, scan->suffix);
    if (s->scan.middle && !out->shares)
        add_saved(out, turn, scan->middle);
    add_prefix(out, turn);
}

static void checkpoint(node *out, const sw_step *s)
{
    add_samples(out, 1, out->call->scan->first + out->window * s->per_in, s->inputs);
}

static void moments(node *out, const sw_step *s)
{
    for (size_t j = 0; j < s->inputs; j++) {
        const size_t i = out->t + j * s->shift, partner = s->inputs - 1 - j;
        if (out->k < s->nodes)
            add(out, 1, i, out->k);
        if (out->k && j != partner)
            add(out, j < partner ? -real_at(s->table, j) : real_at(s->table, partner), i, 0);
    }
}

static void start(node *out, const sw_step *step, const sw_call *call, size_t tree, size_t k)
{
    out->step = step;
    out->call = call;
    out->window = call->windows ? sw_min(tree / step->per, call->windows - 1) : 0;
    out->t = tree - out->window * step->per;
    out->k = k;
    for (size_t lane = 0; lane < call->lanes; lane++)
        out->sum[lane] = out->scale[lane] = 0;
}

static void write_row(const node *out, const char *row)
{
    const bool powers = out->call->powers;
    for (size_t lane = 0; lane < out->call->lanes; lane++) {
        const exact_complex z = out->sum[lane];
        const exact scale = out->scale[lane];
        expect_lane(row, output_packing(out->step, out->call), lane, powers ? power_of(z) : z,
                    powers ? power_scale(z, scale) : scale);
    }
}

/* What fills the last vector of a saved row is of no account. */
static void write_saved(const node *out, const char *saved)
{
    const sw_step *s = out->step;
    const sw_scan *scan = out->call->scan;
    const char *row = saved + out->k * scan->pitch;
    const size_t whole = s->layout != SW_LAYOUT_NODES
                             ? sw_round_up(out->call->lanes * COMPLEX, VECTOR)
                         : out->k * COMPLEX % VECTOR ? 0
                                                     : VECTOR;
    for (size_t i = 0; i < (s->scan.compensated ? 2 : 1); i++, row += scan->bytes) {
        for (size_t lane = 0; lane < out->call->lanes; lane++)
            expect_lane(row, packing_of(s->layout, false), lane, i ? 0 : out->sum[lane],
                        out->scale[lane]);
        expect_anything(row, whole);
    }
}

static void (*const terms[SW_STEP_KINDS])(node *, const sw_step *) = {
    [SW_STEP_LEVEL] = level,
    [SW_STEP_JOINED_LEVEL] = level,
    [SW_STEP_TAPERED_LEVEL] = tapered_level,
    [SW_STEP_TRANSPOSED_LEVEL] = transposed_level,
    [SW_STEP_MATRIX] = matrix,
    [SW_STEP_SYMMETRIC_MATRIX] = symmetric_matrix,
    [SW_STEP_TAPER] = taper,
    [SW_STEP_CHIRP] = chirp,
    [SW_STEP_TAPS] = taps,
    [SW_STEP_UNPAIR] = unpair,
    [SW_STEP_SCAN] = scan_window,
    [SW_STEP_CHECKPOINTS] = checkpoint,
    [SW_STEP_MOMENTS] = moments,
    [SW_STEP_SHORT_FFT] = short_fft,
};

void reference_step(const sw_step *step, const sw_call *call)
{
    node out;
    out.shares = NULL;
    for (size_t tree = 0; tree < output_trees(step, call); tree++) {
        for (size_t k = 0; k < output_nodes(step); k++) {

            start(&out, step, call, tree, k);
            terms[step->kind](&out, step);
            if (step->kind == SW_STEP_CHECKPOINTS)
                write_saved(&out, node_at(&call->out, tree, 0));
            else
                write_row(&out, node_at(&call->out, tree, k));
        }
    }
    for (size_t k = 0; step->kind == SW_STEP_SCAN && k < step->keep; k++) {
        start(&out, step, call, call->windows - 1, k);
        add_prefix(&out, 1);
        write_saved(&out, call->scan->prefix);
    }
    const size_t margin = sw_step_margin(step) * COMPLEX;
    for (size_t tree = 0; margin && tree < call->windows; tree++) {
        expect_anything(node_at(&call->in, tree, 0) - margin, margin);
        expect_anything(node_at(&call->in, tree, input_nodes(step)), margin);
    }
}

static void hand_back_tree(node *out, const sw_step *step, const sw_call *call, size_t tree)
{
    const bool mirrored = makes_trees(step) && step->level.mirrored;
    const size_t nodes = mirrored ? step->inputs * step->nodes : output_nodes(step);
    for (size_t k = 0; k < nodes; k++) {
        const bool beyond = mirrored && 2 * k > nodes;
        const char *row = node_at(&call->out, tree, beyond ? nodes - k : k);
        start(out, step, call, tree, k);
        for (size_t lane = 0; lane < call->lanes; lane++) {
            const exact_complex y = lane_at(row, packing_of(step->layout, false), lane);
            out->sum[lane] = beyond ? conjl(y) : y;
        }
        terms[step->kind](out, step);
        if (step->kind == SW_STEP_SCAN)
            expect_anything(row, call->lanes * COMPLEX);
    }
}

/* The adjoint of adding a scan's middle to each window. */
static void hand_back_middle(node *out, const sw_step *step, const sw_call *call, size_t k)
{
    const packing p = packing_of(step->layout, false);
    start(out, step, call, 0, k);
    for (size_t w = 0; w < call->windows; w++) {
        const size_t first = call->scan->first + w * step->per_in;
        const exact_complex turn = conjl(tone(out, (ptrdiff_t)(step->inputs - first)));
        for (size_t lane = 0; lane < call->lanes; lane++)
            add_value(out, lane, turn, lane_at(node_at(&call->out, w, k), p, lane));
    }
    for (size_t lane = 0; lane < call->lanes; lane++)
        expect_lane(call->scan->middle + k * call->scan->pitch, p, lane, out->sum[lane],
                    out->scale[lane]);
}

void reference_adjoint(const sw_step *step, const sw_call *call)
{
    const size_t nodes = input_nodes(step), count = input_trees(step, call) * nodes * call->lanes;
    const packing p = packing_of(step->layout, false);
    const bool real_result = step->kind == SW_STEP_SCAN
                                 ? step->scan.real_values
                                 : makes_trees(step) && step->level.real_result;
    node out;
    out.shares = calloc(count, sizeof *out.shares);
    if (!out.shares)
        abort();
    for (size_t tree = 0; tree < output_trees(step, call); tree++)
        hand_back_tree(&out, step, call, tree);
    for (size_t k = 0; step->kind == SW_STEP_SCAN && step->scan.middle && k < step->keep; k++)
        hand_back_middle(&out, step, call, k);
    for (size_t i = 0; i < count; i++) {
        const share *s = &out.shares[i];
        const size_t lane = i % call->lanes, place = i / call->lanes;
        const char *row = node_at(&call->in, place / nodes, place % nodes);
        const bool opened =
            sw_adjoint_opens(step) && place / nodes >= (step->inputs - 1) * step->shift;
        const exact_complex before = sw_adjoint_sets(step) || opened ? 0 : lane_at(row, p, lane);
        if (s->reached && real_result)
            expect_real(row + slot_of(BUNDLED, lane, 0) * REAL, creall(before + s->sum),
                        size_of(before) + s->scale);
        else if (s->reached)
            expect_lane(row, p, lane, before + s->sum, size_of(before) + s->scale);
    }
    free(out.shares);
}
