/* The shapes and sizes that follow from a description. */
#include "ops/features/bands.h"
#include "plan/plan.h"

static sw_axis measure_axis(const swdft_desc *desc, const sw_dft *asked, size_t a, bool filter)
{
    const bool padded = desc->pad[a] != SWDFT_PAD_NONE;
    sw_axis axis = {.length = desc->shape[a],
                    .window = asked->window,
                    .hop = asked->hop,
                    .before = padded ? asked->window / 2 : 0,
                    .origin = desc->origin[a],
                    .pad = desc->pad[a],
                    .separate = asked->hop > asked->window};
    axis.positions = (axis.length - (padded ? 1 : axis.window)) / axis.hop + 1;
    axis.positions += filter && padded && (axis.length - 1) % axis.hop;
    return axis;
}

static ptrdiff_t saturated(size_t size)
{
    return sw_fits(size) ? (ptrdiff_t)size : PTRDIFF_MAX;
}

static void measure_input(swdft_plan *plan, const swdft_desc *desc)
{
    size_t dense = sw_type_bytes(desc->type), below = 0, above = dense;
    for (size_t a = desc->rank; a-- > 0; dense = sw_mul(dense, desc->shape[a])) {
        const ptrdiff_t stride = desc->strides ? desc->strides[a] : saturated(dense);
        size_t *side = stride < 0 ? &below : &above;
        *side = sw_add(*side,
                       sw_mul(stride < 0 ? -(size_t)stride : (size_t)stride, desc->shape[a] - 1));
        plan->program.source.axes[a].stride = stride;
    }
    plan->input_low = -saturated(below);
    plan->input_high = sw_fits(sw_add(above, below)) ? saturated(above) : PTRDIFF_MAX;
}

static size_t feature_values(const swdft_desc *desc)
{
    size_t values = 0;
    for (size_t i = 0; i < desc->feature_count; i++)
        values = sw_add(values, sw_feature_values(&desc->features[i], desc->rank));
    return values;
}

/* The result is samples, and the input of an inverse is what would have been the result. */
static void turn_around(swdft_plan *plan, const swdft_desc *desc, bool filter)
{
    swdft_layout *layout = &plan->layout;
    if (!filter) {
        plan->input_low = 0;
        plan->input_high = saturated(layout->output_bytes);
    }
    if (filter ? !sw_type_is_complex(desc->type) : desc->onesided)
        layout->type = layout->type == SWDFT_COMPLEX64 ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    layout->output_bytes = sw_type_bytes(layout->type);
    for (size_t a = 0; a < desc->rank; a++)
        layout->output_bytes = sw_mul(layout->output_bytes, desc->shape[a]);
}

void sw_plan_measure(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                     sw_isa isa)
{
    sw_program *program = &plan->program;
    swdft_layout *layout = &plan->layout;
    const bool single = desc->precision == SWDFT_PRECISION_AUTO
                            ? desc->type == SWDFT_COMPLEX64 || desc->type == SWDFT_FLOAT32
                            : desc->precision == SWDFT_PRECISION_SINGLE;
    program->kernels = sw_kernels_get(isa, single);
    program->rank = program->source.rank = layout->rank = desc->rank;
    program->source.type = desc->type;
    size_t windows = 1, bins = 1;
    for (size_t a = 0; a < desc->rank; a++) {
        plan->asked[a] = sw_dft_of(desc, a);
        program->source.axes[a] = measure_axis(desc, &plan->asked[a], a, purpose->rule);
        layout->positions[a] = program->source.axes[a].positions;
        layout->bins[a] = plan->asked[a].bins;
        windows =
            sw_mul(windows, purpose->average && a >= purpose->kept ? 1 : layout->positions[a]);
        bins = sw_mul(bins, layout->bins[a]);
    }
    measure_input(plan, desc);
    layout->precision = single ? SWDFT_PRECISION_SINGLE : SWDFT_PRECISION_DOUBLE;
    if (desc->feature_count || desc->output != SWDFT_OUTPUT_COMPLEX)
        layout->type = single ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    else
        layout->type = single ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128;
    layout->window_values = desc->feature_count ? feature_values(desc) : bins;
    layout->window_bytes = sw_mul(layout->window_values, sw_type_bytes(layout->type));
    layout->output_bytes = sw_mul(windows, layout->window_bytes);
    if (purpose->backwards)
        turn_around(plan, desc, purpose->rule);
}
