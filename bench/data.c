#include "data.h"

#include "image_file.h"
#include "support.h"

#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Fringes and textures have a deviation near 1. As bytes they lie about mid-grey. */
#define BYTES_PER_UNIT 32

/* In [-1, 1). */
static double uniform(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-52 - 1;
}

/* Each part has a deviation of 1. */
static double complex normal(uint64_t *state)
{
    const double radius = sqrt(-2 * log((1 - uniform(state)) / 2));
    return radius * cexp(I * M_PI * uniform(state));
}

static double complex fringe_at(const swdft_desc *d, size_t sample, uint64_t *state)
{
    double phase = 0.6 * (double)(sample % d->shape[d->rank - 1]);
    for (size_t a = d->rank; a-- > 0; sample /= d->shape[a])
        phase += 0.0006 * pow((double)(sample % d->shape[a]) - (double)d->shape[a] / 2, 2);
    return cexp(I * phase) + 0.5 * normal(state);
}

/* Random phases, with amplitudes that fall as 1/f like those of photographs. */
static double complex *make_texture(const swdft_desc *d, size_t samples, uint64_t *state)
{
    double complex *z = must_allocate(samples * sizeof *z);
    int shape[MOST_RANK];
    for (size_t a = 0; a < d->rank; a++)
        shape[a] = (int)d->shape[a];
    fftw_plan plan = fftw_plan_dft((int)d->rank, shape, z, z, FFTW_BACKWARD, FFTW_ESTIMATE);
    double variance = 0;
    for (size_t k = 1; k < samples; k++) {
        double square = 0;
        for (size_t a = d->rank, rest = k; a-- > 0; rest /= d->shape[a])
            square += pow(remainder((double)(rest % d->shape[a]) / (double)d->shape[a], 1), 2);
        z[k] = normal(state) / sqrt(square);
        variance += 1 / square;
    }
    for (size_t k = 1; k < samples; k++)
        z[k] /= sqrt(variance);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return z;
}

/* A case that is larger than its file sees mirror images of it. */
static double pixel_at(const swdft_desc *d, const image_file *file, size_t sample)
{
    size_t at = 0, stride = 1;
    for (size_t a = d->rank; a-- > 0; sample /= d->shape[a], stride *= file->shape[a]) {
        const size_t period = 2 * file->shape[a], i = sample % d->shape[a] % period;
        at += smaller(i, period - 1 - i) * stride;
    }
    return file->values[at];
}

typedef struct source {
    const problem *problem;
    uint64_t state;
    double complex *texture;
    image_file file;
} source;

/* Samples must be asked for in order. */
static double complex sample_at(source *s, size_t sample, size_t parts)
{
    const swdft_desc *d = &s->problem->desc;
    const bool bytes = d->type == SWDFT_UINT8;
    if (s->problem->data == FROM_FILE)
        return pixel_at(d, &s->file, sample);
    if (s->problem->data == NOISE) {
        const double re = uniform(&s->state), im = parts > 1 ? uniform(&s->state) : 0;
        return bytes ? 128 * (re + 1) : re + I * im;
    }
    const double complex z = s->texture ? s->texture[sample] : fringe_at(d, sample, &s->state);
    return bytes ? 128 + BYTES_PER_UNIT * z : z;
}

input data_make(const problem *p)
{
    const swdft_desc *d = &p->desc;
    const size_t parts = parts_of(d->type), samples = product(d->shape, d->rank);
    const size_t part_bytes = d->type == SWDFT_UINT8 ? 1
                              : d->type == SWDFT_COMPLEX64 || d->type == SWDFT_FLOAT32
                                  ? sizeof(float)
                                  : sizeof(double);
    source s = {p, .state = 1};
    if (p->data == TEXTURE)
        s.texture = make_texture(d, samples, &s.state);
    else if (p->data == FROM_FILE)
        s.file = image_file_read(p->path, d->rank);
    input in = {must_allocate(samples * parts * part_bytes), .sample_bytes = parts * part_bytes};
    double energy = 0;
    for (size_t i = 0; i < samples; i++) {
        const double complex z = sample_at(&s, i, parts);
        for (size_t part = 0; part < parts; part++) {
            double value = part ? cimag(z) : creal(z);
            if (part_bytes == 1) {
                value = floor(fmin(fmax(value, 0), UINT8_MAX));
                ((uint8_t *)in.samples)[i] = (uint8_t)value;
            } else {
                set_real(in.samples, i * parts + part, part_bytes, value);
            }
            in.largest = fabs(value) > in.largest ? fabs(value) : in.largest;
            energy += value * value;
        }
    }
    in.rms = sqrt(energy / (double)samples);
    free(s.texture);
    free(s.file.values);
    return in;
}
