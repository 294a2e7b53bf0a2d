#include "report.h"

#include <math.h>

static const char *const columns[ENTRANTS] = {"swdft", "fftw_window", "fftw_shared",
                                              "mkl",   "ducc0",       "fill"};

static int width_of(size_t column)
{
    return column == FFTW_WINDOW || column == FFTW_SHARED ? 11 : 7;
}

row row_new(const char *group, const char *name, size_t threads, const char *unit)
{
    row r = {group, name, threads, unit, .figure_name = "", .figure = NAN};
    for (size_t e = 0; e < ENTRANTS; e++)
        r.values[e] = NAN;
    return r;
}

void row_set_figure(row *r, const char *name, double figure, bound kind, double target)
{
    r->figure_name = name;
    r->figure = figure;
    r->bound = kind;
    r->target = target;
}

void report_header(const settings *s)
{
    printf(
        "%sFFTW is planned with FFTW_MEASURE. Debian's build of it has no AVX2 or AVX-512 code.\n\n"
        "%-9s %-34s %3s %-8s",
        swdft_machine_describe(), "group", "case", "thr", "unit");
    for (size_t e = 0; e < ENTRANTS; e++)
        printf(" %*s", width_of(e), columns[e]);
    puts("  figure");
    if (!s->csv)
        return;
    fputs("group,case,threads,unit", s->csv);
    for (size_t e = 0; e < ENTRANTS; e++)
        fprintf(s->csv, ",%s", columns[e]);
    fputs(",figure_name,figure,target,met\n", s->csv);
}

static void write_csv(FILE *csv, const row *r, const char *target, bool met)
{
    fprintf(csv, "%s,%s,%zu,%s,", r->group, r->name, r->threads, r->unit);
    for (size_t e = 0; e < ENTRANTS; e++)
        fprintf(csv, isnan(r->values[e]) ? "," : "%.4g,", r->values[e]);
    fprintf(csv, isnan(r->figure) ? "%s," : "%s,%.4g", r->figure_name, r->figure);
    fprintf(csv, ",%s,%s\n", target, !r->bound ? "" : met ? "yes" : "no");
    fflush(csv);
}

void report(const settings *s, const row *r)
{
    const bool met = r->bound == AT_LEAST ? r->figure >= r->target : r->figure <= r->target;
    char target[32] = "";
    if (r->bound)
        snprintf(target, sizeof target, "%s %g", r->bound == AT_LEAST ? ">=" : "<=", r->target);
    printf("%-9s %-34s %3zu %-8s", r->group, r->name, r->threads, r->unit);
    for (size_t e = 0; e < ENTRANTS; e++) {
        if (isnan(r->values[e]))
            printf(" %*s", width_of(e), "");
        else
            printf(" %*.3g", width_of(e), r->values[e]);
    }
    if (!isnan(r->figure))
        printf("  %.2f %s", r->figure, r->figure_name);
    if (r->bound)
        printf(" (%s%s)", target, met ? "" : ", MISSED");
    putchar('\n');
    fflush(stdout);
    if (s->csv)
        write_csv(s->csv, r, target, met);
}
