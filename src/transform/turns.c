#include "transform/turns.h"

const void *sw_turns_table(const sw_dft *dfts, size_t rank, bool back, const sw_kernels *kernels,
                           sw_arena *arena)
{
    sw_arena temporary = {.sketches = arena->sketches};
    sw_exact *factors[SWDFT_MAX_RANK];
    size_t bins = 1;
    for (size_t a = 0; a < rank; bins *= dfts[a++].bins) {
        factors[a] = sw_arena_take_table(&temporary, dfts[a].bins, sizeof(sw_exact));
        for (size_t k = 0; factors[a] && k < dfts[a].bins; k++)
            factors[a][k] = sw_dft_factor(&dfts[a], k, dfts[a].window / 2);
    }
    void *table =
        temporary.failed_bytes ? NULL : sw_arena_take_table(arena, bins, 2 * kernels->real_bytes);
    for (size_t index = 0; table && index < bins; index++) {
        const sw_exact factor = sw_outer_product(dfts, factors, rank, index);
        sw_store_complex(kernels, table, index, back ? factor : sw_exact_conjugate(factor));
    }
    sw_arena_close(&temporary, arena);
    return table;
}
