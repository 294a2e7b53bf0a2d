#include "ops/spectra/solo.h"

#include "ops/spectra/edits.h"
#include "ops/spectra/spectra.h"
#include "pass/cursor.h"
#include "run/bursts.h"
#include "transform/sweep.h"

#include <string.h>

#define FEW_LINES 3
#define MOST_LINES 12

typedef struct standing {
    sw_cursor cursor;
    sw_call call;
} standing;

/* Two windows are already faster in one burst. */
bool sw_spectra_open_solo(sw_solo *solo, sw_arena *arena)
{
    const sw_program *program = solo->worker.program;
    const sw_pass *pass = sw_last_pass(program);
    const sw_spectra *own = program->own;
    const size_t sample = sw_pass_sample_bytes(pass);
    standing *s = solo->own = sw_arena_take(arena, 1, sizeof *s);
    if (!s)
        return false;
    s->cursor = sw_worker_cursor(&solo->worker, program->transforms, 0, 0);
    s->cursor.in = sw_trees_linear(NULL, sample, sample);
    s->call = (sw_call){.out = sw_trees_linear(NULL, own->bytes, sw_pass_row_bytes(pass, 1)),
                        .windows = 1,
                        .lanes = 1};
    solo->most = 1;
    solo->bytes = pass->state_bytes;
    return (s->cursor.state = sw_arena_take(arena, 1, pass->state_bytes));
}

void sw_spectra_solo(sw_solo *solo, const char *samples, size_t done, char *result)
{
    const sw_program *program = solo->worker.program;
    const sw_spectra *own = program->own;
    standing *s = solo->own;
    char *values = own->output == SWDFT_OUTPUT_COMPLEX
                       ? result
                       : sw_worker_buffer(&solo->worker, program->transforms->values);
    s->cursor.start = program->sources->axes->origin + solo->since;
    s->cursor.done = done;
    s->cursor.in.base = (char *)samples;
    s->call.out.base = values;
    sw_cursor_advance(&s->cursor, &s->call);
    for (size_t e = 0; e < own->edit_count; e++)
        own->edits[e](program, values, solo->call.out.base, 1);
    if (values != result)
        memcpy(result, values, program->window_bytes);
}

typedef struct packed {
    sw_cursor cursor;        /* of a copy of the last pass, which takes a packed line in one call */
    sw_block values, powers; /* by bin, and then by lane of that line */
    uint32_t *places;        /* of the first window's bins among the powers */
} packed;

/* With shelves of its own, so that it can be arranged anew. Null if memory runs out. */
static sw_pass *copy_pass(const sw_pass *pass, sw_arena *arena)
{
    sw_pass *copy = sw_arena_take(arena, 1, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *pass;
    copy->shelves = sw_arena_take(arena, pass->step_count, sizeof *copy->shelves);
    return copy->shelves ? copy : NULL;
}

static void list_places(const sw_solo *solo, uint32_t *places)
{
    const sw_program *program = solo->worker.program;
    const sw_pass *last = sw_last_pass(program);
    const sw_spectra *own = program->own;
    const size_t lanes = sw_solo_bundles(solo) * program->width;
    assert(sw_burst_rows(last) == 1);
    for (size_t k = 0; k < own->bins; k++) {
        const size_t at = own->places[k] * program->kernels->vector_bytes;
        const size_t row = at / sw_burst_bytes(last),
                     bin = at % sw_burst_bytes(last) / sw_burst_pitch(last);
        places[k] = (uint32_t)(bin * lanes + row * solo->abreast);
    }
}

/* Packing costs more than it saves, unless a quarter of a line's lanes would be idle. */
bool sw_powers_open_solo(sw_solo *solo, sw_arena *arena)
{
    const sw_program *program = solo->worker.program;
    const sw_spectra *own = program->own;
    const sw_pass *last = sw_last_pass(program);
    if (4 * solo->abreast > 3 * program->width || !own->dc || last->inner || last->opening)
        return true;
    /* More positions fill lanes along time, which pays sooner where a fresh start costs little. */
    solo->most = sw_min(sw_min(sw_max(3 * last->window / (8 * last->hop), FEW_LINES), MOST_LINES),
                        sw_most_visited(program) / solo->abreast);
    packed *p = solo->own = sw_arena_take(arena, 1, sizeof *p);
    sw_pass *pass = p ? copy_pass(last, arena) : NULL;
    if (!pass)
        return false;
    const size_t bundles = sw_solo_bundles(solo);
    pass->lanes = bundles * program->width;
    sw_burst_set(pass, 1, pass->lanes, true);
    const size_t line = sw_pass_row_bytes(pass, pass->lanes);
    size_t bytes = 0;
    const sw_buffer state = sw_reserve(&bytes, pass->state_bytes),
                    scratch = sw_reserve(&bytes, pass->scratch_bytes),
                    values = sw_reserve(&bytes, pass->bins * line),
                    powers = sw_reserve(&bytes, pass->bins * line / 2),
                    places = sw_reserve(&bytes, own->bins * sizeof *p->places);
    char *memory = sw_arena_take_counted(arena, &solo->bytes, 1, bytes);
    if (!memory)
        return false;
    *p = (packed){{pass, .in = sw_trees_linear(NULL, line, line), .state = memory + state.offset,
                   .scratch = memory + scratch.offset},
                  {memory + values.offset, bundles, line},
                  {memory + powers.offset, bundles, line / 2},
                  (uint32_t *)(memory + places.offset)};
    list_places(solo, p->places);
    return true;
}

static void find_powers(packed *p)
{
    const sw_pass *pass = p->cursor.pass;
    const bool at_once = sw_cursor_gives_powers(&p->cursor);
    const sw_block *out = at_once ? &p->powers : &p->values;
    sw_cursor_advance(&p->cursor, &(sw_call){.out = sw_trees_linear(out->values, 0, out->pitch),
                                             .windows = 1,
                                             .lanes = pass->lanes,
                                             .powers = at_once});
    if (!at_once)
        pass->kernels->positions->powers(&p->powers, &p->values, pass->bins);
}

/* Inlined for each size of a real. */
static inline void pick(char *out, const char *powers, const uint32_t *places, size_t count,
                        size_t bytes)
{
#pragma GCC unroll 8
    for (size_t k = 0; k < count; k++)
        memcpy(out + k * bytes, powers + places[k] * bytes, bytes);
}

void sw_powers_solo(sw_solo *solo, const char *lines, size_t done, char *result)
{
    const sw_program *program = solo->worker.program;
    const sw_spectra *own = program->own;
    packed *p = solo->own;
    p->cursor.start = program->sources->axes->origin + solo->since;
    p->cursor.done = done;
    p->cursor.in.base = (char *)lines;
    find_powers(p);
    for (size_t w = 0; w < solo->abreast; w++) {
        char *out = result + w * program->window_bytes;
        const char *powers = p->powers.values + w * program->kernels->real_bytes;
        if (sw_is_single(program->kernels))
            pick(out, powers, p->places, own->bins, sizeof(float));
        else
            pick(out, powers, p->places, own->bins, sizeof(double));
    }
    if (own->doubled_grid)
        sw_halve_ends(program, result, NULL, solo->abreast);
}
