#include "transform/mirrors.h"

bool sw_has_mirrors(const swdft_desc *desc, const sw_dft *asked)
{
    for (size_t a = 0; a < desc->rank; a++)
        if (!asked[a].grid)
            return false;
    return !sw_type_is_complex(desc->type);
}

void sw_halve_dfts(const swdft_desc *desc, const sw_dft *asked, sw_dft *computed)
{
    const bool mirrors = sw_has_mirrors(desc, asked);
    /* Only the first pass sees real samples. */
    size_t first_pass = desc->rank - 1;
    while (first_pass && sw_dft_is_batch(&asked[first_pass]))
        first_pass--;
    for (size_t a = 0; a < desc->rank; a++)
        computed[a] = sw_dft_natural(asked[a], mirrors ? a == first_pass : asked[a].half);
}

size_t sw_index_in(const sw_dft *layout, size_t rank, const size_t *points)
{
    bool mirrored = false;
    for (size_t a = 0; a < rank; a++)
        mirrored = mirrored || points[a] >= layout[a].bins;
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        const sw_dft *s = &layout[a];
        const size_t point = mirrored && points[a] ? s->grid - points[a] : points[a];
        const size_t bin = point + s->rotation;
        index = index * s->bins + (s->grid && bin >= s->grid ? bin - s->grid : bin);
    }
    return index;
}
