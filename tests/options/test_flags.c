/* The program can set every option of the library. */
#include "flags.h"
#include "options/desc.h"
#include "options/rules.h"

#include <stdio.h>

/* `otherwise` has the fields that come from the input or from flags of other names, each between
 * spaces. */
static bool has_flags(const sw_fields *fields, const char *otherwise)
{
    bool all = true;
    for (const sw_field *field = fields->rows; field < fields->rows + fields->count; field++) {
        cli_words word = {""};
        cli_words_add(&word, " %s ", field->name);
        bool found = field->type == SW_FIELD_FRAME || strstr(otherwise, word.text);
        for (const cli_flag *flag = cli_flags; flag->name; flag++)
            found |= flag->fields && strcmp(cli_flag_field(flag)->name, field->name) == 0;
        if (!found)
            printf("no flag sets %s\n", field->name);
        all &= found;
    }
    return all;
}

int main(void)
{
    const bool desc =
        has_flags(&sw_desc_fields, " shape type origin channel_axes window frequencies spacing "
                                   "sigma weights taper_parameter ");
    const bool feature =
        has_flags(&sw_feature_fields,
                  " min_frequency max_frequency sector_angle sector_width weights edges ");
    const bool rule = has_flags(&sw_rule_fields,
                                " kind complex_gain gain threshold noise_power floor alpha sigma ");
    return !(desc && feature && rule);
}
