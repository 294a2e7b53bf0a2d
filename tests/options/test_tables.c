/* The tables of src/options say what <swdft.h> says, and each of their rows is complete. */
#include "options/desc.h"
#include "options/features.h"
#include "options/rules.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define EXPECT(condition, ...)                                                                     \
    do {                                                                                           \
        if (!(condition))                                                                          \
            fail_msg(__VA_ARGS__);                                                                 \
    } while (0)

static const sw_fields *table;
static size_t rows_met;

static void check_field(const char *name, size_t offset, size_t bytes, sw_field_type type,
                        bool per_axis)
{
    EXPECT(rows_met < table->count && strcmp(table->rows[rows_met].name, name) == 0,
           "the next row must be that of %s", name);
    const sw_field *field = &table->rows[rows_met++];
    EXPECT(field->offset == offset && field->type == type && field->per_axis == per_axis,
           "%s is declared otherwise in the header", name);
    assert_int_equal(field->bytes * (per_axis ? SWDFT_MAX_RANK : 1), bytes);
    assert_true(field->bytes <= sizeof(sw_value));
    const bool of_taper = field->kinds && sw_field_at(table, table->selector)->per_axis;
    EXPECT((field->limits.least < field->limits.most) == (type == SW_FIELD_REAL && !of_taper),
           "the limits of %s are missing or idle", name);
    EXPECT(type != SW_FIELD_LIST || field->length != SW_LIST_COUNTED || field->partner,
           "the list %s has no length", name);
    EXPECT(!field->kinds || field->offset > table->selector, "%s comes before its kind", name);
}

static void check_enumerator(size_t value, const char *name)
{
    const sw_choices *choices = &table->rows[rows_met - 1].choices;
    const char *own = value < choices->count ? sw_choice_name(choices, value) : NULL;
    EXPECT(own && strcmp(own, name) == 0, "%s must have %s in row %zu",
           table->rows[rows_met - 1].name, name, value);
    EXPECT(value < 64, "SW_KIND has no bit for %s", name);
}

#define START(owner) (table = &sw_##owner##_fields, rows_met = 0)
#define FIELD(owner, member, type, per_axis)                                                       \
    check_field(#member, offsetof(swdft_##owner, member),                                          \
                sizeof(__typeof__(((swdft_##owner *)0)->member)), SW_FIELD_##type, per_axis)
#define ENUMERATOR check_enumerator
#define ENUMERATORS(number) assert_int_equal(table->rows[rows_met - 1].choices.count, number)
#define END() assert_int_equal(rows_met, table->count)

static void the_tables_match_the_header(void **state)
{
    (void)state;
#include "header_rows.h"
}

static void a_taper_describes_its_parameter(void **state)
{
    (void)state;
    for (size_t kind = 0; kind < SW_ROW_COUNT(sw_taper_rows); kind++) {
        const sw_taper_row *taper = &sw_taper_rows[kind];
        size_t numbers = 0, fields = 0;
        for (size_t i = 0; i < sw_synthesis_fields.count; i++) {
            const sw_field *field = &sw_synthesis_fields.rows[i];
            fields += !!(field->kinds & SW_KIND(kind));
            numbers += field->kinds & SW_KIND(kind) && field->type == SW_FIELD_REAL;
        }
        EXPECT(fields == (taper->meaning && taper->example) &&
                   numbers == (taper->parameter && taper->limits.least < taper->limits.most),
               "the row of %s disagrees with the fields that serve it", taper->name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_tables_match_the_header),
                                       cmocka_unit_test(a_taper_describes_its_parameter)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
