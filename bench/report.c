#include "report.h"

#include <math.h>
#include <string.h>

#define LABELS "%-12s %-56s "

static int width_of(size_t column)
{
    return (int)larger(strlen(entrant_names[column]), 8);
}

row row_new(const char *group, const char *name, size_t threads, const char *unit)
{
    row r = {group, name, threads, unit, .figure_count = 0};
    for (size_t e = 0; e < ENTRANTS; e++)
        r.values[e] = NAN;
    return r;
}

void row_add_figure(row *r, const char *name, double value, bound kind, double target)
{
    if (!isnan(value))
        r->figures[r->figure_count++] = (figure){name, value, kind, target};
}

void report_header(FILE *csv)
{
    printf("\n" LABELS "%3s %-8s", "group", "case", "thr", "unit");
    for (size_t e = 0; e < ENTRANTS; e++)
        printf(" %*s", width_of(e), entrant_names[e]);
    puts("  figures (targets)");
    if (!csv)
        return;
    fputs("group,case,threads,unit", csv);
    for (size_t e = 0; e < ENTRANTS; e++)
        fprintf(csv, ",%s", entrant_names[e]);
    for (int i = 1; i <= MOST_FIGURES; i++)
        fprintf(csv, ",name%d,figure%d,target%d", i, i, i);
    fputc('\n', csv);
}

static void print_target(FILE *to, const char *before, const figure *f, const char *after)
{
    if (f->bound)
        fprintf(to, "%s%s %.3g%s", before, f->bound == AT_LEAST ? ">=" : "<=", f->target, after);
}

static void write_csv(FILE *csv, const row *r)
{
    /* A file's name may hold commas and quotes. */
    fprintf(csv, "%s,\"", r->group);
    for (const char *c = r->name; *c; c++)
        fprintf(csv, *c == '"' ? "\"%c" : "%c", *c);
    fprintf(csv, "\",%zu,%s", r->threads, r->unit);
    for (size_t e = 0; e < ENTRANTS; e++)
        fprintf(csv, isnan(r->values[e]) ? "," : ",%.4g", r->values[e]);
    for (const figure *f = r->figures; f < r->figures + MOST_FIGURES; f++) {
        fprintf(csv, f->name ? ",%s,%.4g," : ",,,", f->name, f->value);
        print_target(csv, "", f, "");
    }
    fputc('\n', csv);
    fflush(csv);
}

void report(FILE *csv, const row *r)
{
    printf(LABELS "%3zu %-8s", r->group, r->name, r->threads, r->unit);
    for (size_t e = 0; e < ENTRANTS; e++) {
        if (isnan(r->values[e]))
            printf(" %*s", width_of(e), "");
        else
            printf(" %*.3g", width_of(e), r->values[e]);
    }
    for (const figure *f = r->figures; f < r->figures + r->figure_count; f++) {
        printf("  %.2f %s", f->value, f->name);
        const bool missed = f->bound == AT_LEAST ? f->value < f->target : f->value > f->target;
        print_target(stdout, " (", f, missed ? ", MISSED)" : ")");
    }
    putchar('\n');
    fflush(stdout);
    if (csv)
        write_csv(csv, r);
}
