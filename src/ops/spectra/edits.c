#include "ops/spectra/edits.h"

#include <math.h>

double sw_plan_doubling(sw_spectra *own, const sw_problem *problem)
{
    const sw_dft *halved = &problem->asked[sw_halved_axis(problem->desc)];
    const bool doubles = problem->desc->scaling && sw_dft_is_doubled(halved, 1);
    own->doubled_grid = doubles ? halved->grid : 0;
    return problem->scale * (doubles ? M_SQRT2 : 1);
}

void sw_subtract_trend(const sw_program *program, char *spectra, const char *moments, size_t count)
{
    const sw_trend *trend = &program->trend;
    const sw_spectra *own = program->own;
    const sw_moments terms = sw_moments_at(trend, trend->first, moments, 0);
    program->kernels->subtract(spectra, count, own->bins, trend->response, &terms);
}

void sw_clear_dc(const sw_program *program, char *spectra, const char *moments, size_t count)
{
    (void)moments;
    const sw_spectra *own = program->own;
    for (char *spectrum = spectra; count; count--, spectrum += own->bytes) {
        for (size_t i = 2 * own->dc; i < 2 * own->dc + 2; i++) {
            const double part = sw_real_get(program->kernels, spectrum, i);
            sw_real_set(program->kernels, spectrum, i, part - part); // NOLINT: zero, unless NaN
        }
    }
}

void sw_turn(const sw_program *program, char *spectra, const char *moments, size_t count)
{
    (void)moments;
    const sw_spectra *own = program->own;
    program->kernels->multiply(spectra, count, own->bins, own->turns);
}

void sw_convert(const sw_program *program, char *spectra, const char *moments, size_t count)
{
    (void)moments;
    const sw_spectra *own = program->own;
    program->kernels->convert(spectra, spectra, count * own->bins, own->output);
}

void sw_halve_ends(const sw_program *program, char *spectra, const char *moments, size_t count)
{
    (void)moments;
    const sw_spectra *own = program->own;
    const size_t row = own->doubled_grid / 2 + 1, apart = own->doubled_grid % 2 ? row : row - 1;
    for (size_t first = 0; first < count * own->bins; first += row) {
        for (size_t k = first; k < first + row; k += apart) {
            const double value = sw_real_get(program->kernels, spectra, k);
            sw_real_set(program->kernels, spectra, k,
                        own->output == SWDFT_OUTPUT_DB ? value - 10 * M_LN2 / M_LN10 : value / 2);
        }
    }
}
