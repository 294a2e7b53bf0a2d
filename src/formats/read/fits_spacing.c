/* World axis i moves by CDi_j, or by CDELTi * PCi_j, for a step along pixel axis j. Keys count axes
 * from 1, and from the array's last. CROTA turns the grid without changing its steps. */
#include "fits_spacing.h"

#include <math.h>
#include <string.h>

bool cli_fits_number(fitsfile *fits, const char *key, double *value)
{
    int status = 0;
    double found;
    if (fits_read_key(fits, TDOUBLE, key, &found, NULL, &status))
        return false;
    *value = found;
    return true;
}

static cli_words key_of(const char *name, size_t axis)
{
    cli_words key = {""};
    cli_words_add(&key, "%s%zu", name, axis + 1);
    return key;
}

static bool read_element(fitsfile *fits, const char *matrix, size_t i, size_t j, double *value)
{
    cli_words key = key_of(matrix, i);
    cli_words_add(&key, "_%zu", j + 1);
    return cli_fits_number(fits, key.text, value);
}

static bool read_matrix_row(fitsfile *fits, const char *matrix, size_t rank, size_t i, double *row)
{
    bool found = false;
    for (size_t j = 0; j < rank; j++)
        found |= read_element(fits, matrix, i, j, &row[j]);
    return found;
}

static bool has_pc(fitsfile *fits, size_t rank)
{
    double row[SWDFT_MAX_RANK];
    bool found = false;
    for (size_t i = 0; i < rank; i++)
        found |= read_matrix_row(fits, "PC", rank, i, row);
    return found;
}

/* Fills a zeroed row, unless the header gives this world axis no scale. As in wcslib, PC goes
 * before CD, and CD before CDELT alone. Returns whether a CD that was passed over says otherwise.
 */
static bool read_row(fitsfile *fits, size_t rank, size_t i, double *row)
{
    double cd[SWDFT_MAX_RANK] = {0}, pc[SWDFT_MAX_RANK] = {0}, scale = 1, size = 0, difference = 0;
    pc[i] = 1;
    bool by_cd = read_matrix_row(fits, "CD", rank, i, cd);
    bool by_pc = read_matrix_row(fits, "PC", rank, i, pc);
    by_pc |= cli_fits_number(fits, key_of("CDELT", i).text, &scale);
    by_pc &= !by_cd || has_pc(fits, rank);
    for (size_t j = 0; j < rank; j++) {
        row[j] = by_pc ? scale * pc[j] : cd[j];
        size = hypot(size, row[j]);
        difference = hypot(difference, row[j] - cd[j]);
    }
    return by_cd && difference > 1e-4 * size;
}

/* A type is four letters, and then may have a hyphen and the code of an algorithm. AIPS puts a
 * frame of rest there instead, as in VELO-LSR, and its FELO is a velocity in even steps of
 * frequency. */
static bool is_linear(const char *type)
{
    static const char *const curves[] = {"LOG", "TAB", "GRI", "GRA"};
    if (strncmp(type, "FELO", 4) == 0)
        return false;
    if (strlen(type) < 8 || type[4] != '-')
        return true;
    for (size_t i = 0; i < sizeof curves / sizeof *curves; i++)
        if (strncmp(type + 5, curves[i], 3) == 0)
            return false;
    return type[6] != '2'; /* as in WAVE-F2W */
}

/* The unit of a world axis, with a step of 1; or a fault. */
static cli_spacing read_unit(fitsfile *fits, size_t i)
{
    char type[FLEN_VALUE] = "", unit[FLEN_VALUE] = "";
    fits_read_key(fits, TSTRING, key_of("CTYPE", i).text, type, NULL, &(int){0});
    fits_read_key(fits, TSTRING, key_of("CUNIT", i).text, unit, NULL, &(int){0});
    bool celestial = strncmp(type, "RA--", 4) == 0 || strncmp(type, "DEC-", 4) == 0 ||
                     strncmp(type + 1, "LON", 3) == 0 || strncmp(type + 1, "LAT", 3) == 0 ||
                     strncmp(type + 2, "LN", 2) == 0 || strncmp(type + 2, "LT", 2) == 0;
    if (!is_linear(type))
        return (cli_spacing){.fault = "its coordinates are not linear"};
    return cli_spacing_of(1, celestial && !*unit ? "deg" : unit);
}

void cli_fits_read_spacing(fitsfile *fits, cli_array *array)
{
    size_t rank = array->rank;
    double m[SWDFT_MAX_RANK][SWDFT_MAX_RANK] = {{0}};
    bool contradicted = false;
    for (size_t i = 0; i < rank; i++)
        contradicted |= read_row(fits, rank, i, m[i]);
    for (size_t j = 0; j < rank; j++) {
        cli_spacing *spacing = &array->spacing[rank - 1 - j];
        for (size_t i = 0; i < rank && !spacing->fault; i++) {
            if (m[i][j] == 0)
                continue;
            cli_spacing world = read_unit(fits, i);
            if (!world.fault && spacing->step > 0 && strcmp(world.unit, spacing->unit) != 0)
                world = (cli_spacing){.fault = "its matrix mixes units"};
            *spacing =
                world.fault ? world : cli_spacing_of(hypot(spacing->step, m[i][j]), world.unit);
        }
        if (contradicted)
            spacing->doubt = "the spacing is that of the header's PC and CDELT, which its CD "
                             "contradicts";
    }
    if (rank < 2)
        return;
    double lengths = hypot(m[0][0], m[1][0]) * hypot(m[0][1], m[1][1]);
    cli_spacing_check_angle(array->spacing + rank - 2, 2,
                            (m[0][0] * m[0][1] + m[1][0] * m[1][1]) / lengths);
}
