#include "plan/geometry.h"

#include "pass/tapers.h"
#include "transform/holes.h"

#include <math.h>

static ptrdiff_t saturated(size_t size)
{
    return sw_fits(size) ? (ptrdiff_t)size : PTRDIFF_MAX;
}

static sw_axis measure_axis(const swdft_desc *desc, const sw_dft *asked, size_t a, bool cover_end)
{
    const swdft_pad pad = desc->pad[a];
    return (sw_axis){
        .length = desc->shape[a],
        .window = asked->window,
        .hop = asked->hop,
        .positions = sw_pad_positions(pad, desc->shape[a], asked->window, asked->hop, cover_end),
        .before = sw_pad_before(pad, asked->window),
        .origin = desc->origin[a],
        .pad = pad,
        .separate = asked->hop > asked->window,
        .covers_end = cover_end};
}

static sw_source measure_source(const sw_problem *problem)
{
    const swdft_desc *desc = problem->desc;
    sw_source source = {.rank = desc->rank, .type = desc->type};
    size_t dense = sw_type_bytes(desc->type);
    for (size_t a = desc->rank; a-- > 0; dense = sw_mul(dense, desc->shape[a])) {
        source.axes[a] =
            measure_axis(desc, &problem->asked[a], a, problem->purpose->rule || desc->cover_end);
        source.axes[a].stride = desc->strides ? desc->strides[a] : saturated(dense);
    }
    return source;
}

void sw_program_measure(sw_program *program, const sw_problem *problem, sw_isa isa,
                        swdft_layout *layout)
{
    const swdft_desc *desc = problem->desc;
    const bool single = desc->precision == SWDFT_PRECISION_AUTO
                            ? desc->type == SWDFT_COMPLEX64 || desc->type == SWDFT_FLOAT32
                            : desc->precision == SWDFT_PRECISION_SINGLE;
    program->op = problem->purpose->op;
    program->kernels = sw_kernels_get(isa, single);
    program->rank = program->output_rank = layout->rank = desc->rank;
    program->sources[program->source_count++] = measure_source(problem);
    program->extent = sw_box_all(program);
    program->input_type = desc->type;
    program->schedule = desc->schedule;
    program->visits = true;
    program->abreast = 1;
    layout->window_values = 1;
    for (size_t a = 0; a < desc->rank; a++) {
        layout->positions[a] = program->extent.count[a];
        layout->bins[a] = problem->asked[a].bins;
        layout->window_values = sw_mul(layout->window_values, layout->bins[a]);
    }
    layout->precision = single ? SWDFT_PRECISION_SINGLE : SWDFT_PRECISION_DOUBLE;
    if (desc->output != SWDFT_OUTPUT_COMPLEX)
        layout->type = single ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    else
        layout->type = single ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128;
    program->item_bytes = layout->window_bytes =
        sw_mul(layout->window_values, sw_type_bytes(layout->type));
    if (program->op->measure)
        program->op->measure(program, problem, layout);
    sw_holes_measure(program, desc);
    const size_t spectrum = sw_mul(program->holes.samples, 2 * program->kernels->real_bytes);
    program->budget =
        sw_window_is_large(program) ? sw_max(32 * SW_MIB, sw_mul(32, spectrum)) : 8 * SW_MIB;
    program->window_bytes = layout->window_bytes;
    layout->output_bytes = sw_output_bytes(program, &program->extent);
}

static void measure_input(swdft_plan *plan)
{
    const sw_program *program = &plan->program;
    const sw_box all = sw_box_all(program);
    size_t below = 0, above = sw_type_bytes(program->input_type);
    if (program->reads_spectra)
        above = sw_mul(sw_box_volume(&all, program->rank), program->window_bytes);
    for (size_t a = 0; !program->reads_spectra && a < program->rank; a++) {
        const sw_axis *axis = &program->sources->axes[a];
        const size_t stride = axis->stride < 0 ? -(size_t)axis->stride : (size_t)axis->stride;
        size_t *side = axis->stride < 0 ? &below : &above;
        *side = sw_add(*side, sw_mul(stride, axis->length - 1));
    }
    plan->input_low = -saturated(below);
    plan->input_high = sw_fits(sw_add(above, below)) ? saturated(above) : PTRDIFF_MAX;
}

void sw_plan_measure(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                     sw_isa isa)
{
    for (size_t a = 0; a < desc->rank; a++)
        plan->asked[a] = sw_dft_of(desc, a);
    sw_program_measure(&plan->program, &(sw_problem){desc, purpose, .asked = plan->asked}, isa,
                       &plan->layout);
    measure_input(plan);
    plan->takes_alphas = purpose->rule && purpose->rule->kind == SWDFT_RULE_GOLDSTEIN;
    plan->takes_sigmas = purpose->rule && purpose->rule->kind == SWDFT_RULE_DENOISE;
}

double sw_plan_scale(const swdft_plan *plan, const swdft_desc *desc)
{
    long double divisor = 1; /* of powers */
    for (const sw_dft *s = plan->asked; s < plan->asked + desc->rank; s++) {
        const long double length = (long double)(s->grid ? s->grid : s->window);
        if (desc->scaling == SWDFT_SCALING_DENSITY)
            divisor *= sw_taper_sum(s, true) / s->spacing;
        else if (desc->scaling == SWDFT_SCALING_SPECTRUM)
            divisor *= powl(sw_taper_sum(s, false), 2);
        else if (desc->norm != SWDFT_NORM_BACKWARD)
            divisor *= desc->norm == SWDFT_NORM_ORTHO ? length : length * length;
    }
    return (double)(1 / sqrtl(divisor));
}
