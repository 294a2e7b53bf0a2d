#include "coordinates.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { BLOCK = 4096 };

static bool read_block(const cli_coordinates *from, size_t first, size_t count, cli_coordinate *to)
{
    return from->read(from->attributes.owner, from->scalar.kind, first, count, to);
}

static double difference(const cli_coordinates *from, cli_coordinate a, cli_coordinate b)
{
    if (from->scalar.kind == 'f')
        return a.real - b.real;
    return (double)(int64_t)((uint64_t)a.integer - (uint64_t)b.integer);
}

static double value_of(const cli_coordinates *from, cli_coordinate a)
{
    const char kind = from->scalar.kind;
    return kind == 'f' ? a.real : kind == 'u' ? (double)(uint64_t)a.integer : (double)a.integer;
}

/* Allows a hundredth of a step, and the rounding of single precision while that is below a step. */
static bool is_even(const cli_coordinates *from, const cli_coordinate ends[2], double step)
{
    cli_coordinate values[BLOCK];
    bool single = from->scalar.kind == 'f' && from->scalar.size == 4;
    double rounding = single ? FLT_EPSILON * fmax(fabs(ends[0].real), fabs(ends[1].real)) : 0;
    double allowed = fabs(step) / 100 + fmin(rounding, fabs(step) / 2);
    for (size_t first = 0; first < from->length; first += BLOCK) {
        size_t count = from->length - first < BLOCK ? from->length - first : BLOCK;
        if (!read_block(from, first, count, values))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!(fabs(difference(from, values[i], ends[0]) - (double)(first + i) * step) <=
                  allowed))
                return false;
    }
    return step != 0;
}

/* The CF conventions have degrees_north, degree_N, degreesN and so on. Returns N, E or 0. */
static char compass_point(const char *unit)
{
    if (strncmp(unit, "degree", strlen("degree")) != 0)
        return 0;
    unit += strlen("degree");
    unit += strspn(unit, "s_");
    return *unit == 'n' || *unit == 'N' ? 'N' : *unit == 'e' || *unit == 'E' ? 'E' : 0;
}

cli_ruler cli_coordinates_measure(const cli_coordinates *from)
{
    cli_coordinate ends[2];
    cli_array coded = {.type = SWDFT_FLOAT64};
    if (from->length < 2 || !read_block(from, 0, 1, &ends[0]) ||
        !read_block(from, from->length - 1, 1, &ends[1]) ||
        cli_conventions_read(&coded, from->attributes, NULL, &(cli_error){""}))
        return (cli_ruler){.step = 0};
    double step = difference(from, ends[1], ends[0]) / (double)(from->length - 1);
    if (!is_even(from, ends, step))
        return (cli_ruler){.spacing.fault = "its coordinates are not evenly spaced"};
    cli_words unit = from->attributes.get(from->attributes.owner, "units").text;
    cli_ruler ruler = {.first = coded.coding.scale * value_of(from, ends[0]) + coded.coding.offset,
                       .step = coded.coding.scale * step,
                       .compass = compass_point(unit.text)};
    ruler.spacing = cli_spacing_of(ruler.step, ruler.compass ? "deg" : unit.text);
    return ruler;
}

void cli_coordinates_set_spacing(cli_array *array, const cli_ruler *rulers)
{
    double parallel = 0;
    for (size_t axis = 0; axis < array->rank; axis++) {
        double middle =
            rulers[axis].first + rulers[axis].step * (double)(array->shape[axis] - 1) / 2;
        if (rulers[axis].compass == 'N')
            parallel = fmax(cos(middle * M_PI / 180), 0);
    }
    for (size_t axis = 0; axis < array->rank; axis++) {
        array->spacing[axis] = rulers[axis].spacing;
        array->spacing[axis].parallel = rulers[axis].compass == 'E' ? parallel : 0;
    }
}
