#include "ops/spectra/solo.h"

#include "ops/spectra/spectra.h"
#include "pass/cursor.h"

#include <string.h>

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
