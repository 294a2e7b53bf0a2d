/* Every command that has a window prepares the same run, and plan stops short of starting it. */
#include "compute.h"

#include "formats/words.h"
#include "formats/write/png_writer.h"
#include "formats/write/text_writer.h"
#include "formats/write/wav_writer.h"
#include "formats/write/writer.h"
#include "lines.h"
#include "load.h"
#include "losses.h"
#include "names.h"
#include "picture/picture.h"
#include "progress.h"
#include "slabs.h"
#include "units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct cli_run {
    const cli_options *options;
    cli_problem *problem;
    const swdft_plan *plan;
    swdft_plan *own_plan; /* the same, unless there is a runner */
    cli_runner *runner;
    void *user;
    swdft_layout layout;
    cli_result result;
    cli_slabs slabs;
    void *slab;
    cli_image image;         /* of a filter that writes a PNG; otherwise zero */
    cli_recording recording; /* of samples that are written as WAV */
    size_t planes;           /* of the input, to compute one after the other */
    cli_words sigmas;        /* those that were estimated, for the summary */
    cli_progress progress;
    size_t windows_done, slab_windows;
    size_t empty_means;
    cli_wav_faults sound_faults;
    swdft_losses losses;
} cli_run;

/* Time is the window's last axis. Its step is the user's, or else the file's. */
static int describe_recording(cli_run *run, cli_error *error)
{
    const cli_problem *problem = run->problem;
    const size_t last = problem->desc.rank - 1, own = problem->order.own[last];
    const bool from_file =
        problem->spacing[last].step == 0 && run->options->command != CLI_COMMAND_INVERSE;
    return cli_recording_describe(&run->recording, &run->result, own,
                                  from_file ? problem->input.spacing[own] : problem->spacing[last],
                                  &problem->input, error);
}

static int check_sample_format(cli_run *run, cli_error *error)
{
    const cli_options *options = run->options;
    const bool sound = options->format == CLI_FORMAT_WAV;
    if ((sound || options->format == CLI_FORMAT_PNG) && cli_type_is_complex(run->result.type))
        return cli_fail(error, CLI_USAGE,
                        "the result is complex, and a %s holds real values: write .npy or .tif%s",
                        sound ? "WAV" : "PNG",
                        options->rule.given ? "" : ", or transform and invert with --onesided");
    if (sound)
        return describe_recording(run, error);
    return options->format == CLI_FORMAT_PNG
               ? cli_image_describe(&run->image, &run->problem->input, error)
               : CLI_OK;
}

static int lay_out(cli_run *run, cli_error *error)
{
    const cli_problem *problem = run->problem;
    int code = cli_result_layout(&run->layout, problem, run->plan, error);
    if (code)
        return code;
    run->result = cli_result_of(problem, &run->layout);
    run->slabs = cli_slabs_of(problem, &run->layout);
    run->planes = cli_array_planes(&problem->input) - problem->input.alpha;
    if (run->options->format == CLI_FORMAT_TIFF && !run->result.means &&
        cli_geo_is_known(&problem->input.geo) && cli_result_leaves_ground(problem))
        cli_warn("--axes moves the rows or columns, so the TIFF has no georeferencing; a window "
                 "with sizes of 1, as in -w 32x1, leaves them in place");
    if (run->options->format == CLI_FORMAT_TIFF && run->result.geo &&
        run->result.geo->system_left_out)
        cli_warn("the input's coordinate system has no EPSG code, so the TIFF has its place but "
                 "leaves the system out: gdal_edit -a_srs adds one");
    return cli_makes_samples(run->options) ? check_sample_format(run, error) : CLI_OK;
}

static int prepare(cli_run *run, cli_error *error)
{
    int code = cli_problem_load(run->problem, run->options, error);
    cli_problem_warn(run->problem, !code);
    if (!code && cli_makes_picture(run->options))
        code = cli_picture_adapt(run->problem, error);
    if (!code)
        code = cli_problem_plan(&run->own_plan, run->problem, error);
    run->plan = run->own_plan;
    return code ? code : lay_out(run, error);
}

static cli_words result_words(const cli_run *run)
{
    static const char *const forms[] = {[CLI_FORMAT_NPY] = "",
                                        [CLI_FORMAT_TIFF] = " as 32-bit TIFF",
                                        [CLI_FORMAT_PNG] = " as a picture",
                                        [CLI_FORMAT_TEXT] = " as a table",
                                        [CLI_FORMAT_CSV] = " as a table",
                                        [CLI_FORMAT_WAV] = " as a sound"};
    cli_words words = cli_shape_words(run->result.rank, run->result.shape);
    cli_words_add(&words, " %s", sw_type_names[run->result.type]);
    if (run->image.depth)
        cli_words_add(&words, " as %u-bit %s PNG", run->image.depth,
                      run->planes > 1 ? "colour" : "grey");
    else
        cli_words_add(&words, "%s", forms[run->options->format]);
    const cli_spacing *spacing = run->problem->spacing + run->problem->batch_rank;
    if (spacing->step > 0)
        cli_words_add(&words, ", at a spacing of %s",
                      cli_spacing_words(spacing, run->options->window.count).text);
    cli_words_add(&words, "%s", run->sigmas.text);
    return words;
}

/* Null if there is none. */
static const char *advice(const cli_run *run)
{
    const cli_result *result = &run->result;
    bool bands = run->options->format == CLI_FORMAT_TIFF && result->names && !result->pages &&
                 result->window_values > 1 && result->position_rank > 1;
    return bands
               ? "the values are bands, as GIS programs read them; for ImageJ or Pillow add --pages"
               : NULL;
}

static int print_plan(const cli_run *run, cli_error *error)
{
    const cli_array *input = &run->problem->input;
    size_t bytes;
    int code = cli_writer_check(run->options->format, &run->result, &bytes, error);
    if (code)
        return code;
    cli_print_lines(swdft_plan_describe(run->plan));
    printf("\nresult:     %s\n", result_words(run).text);
    printf("size:       %s (%zu bytes), in %zu slab%s\n", cli_bytes_words((double)bytes).text,
           bytes, run->slabs.count, run->slabs.count > 1 ? "s" : "");
    printf("memory:     %s for a slab and the workspace, and the input's %s%s\n",
           cli_bytes_words((double)run->slabs.bytes + (double)run->layout.workspace_bytes).text,
           cli_bytes_words(cli_array_bytes(input)).text,
           input->storage.mapped ? ", mapped from its file" : "");
    if (advice(run))
        printf("note:       %s\n", advice(run));
    return CLI_OK;
}

static int refuse_workspace(const cli_run *run, cli_error *error)
{
    const bool whole =
        run->problem->desc.schedule == SWDFT_SCHEDULE_WHOLE && !run->options->average;
    return cli_fail(error, CLI_FAILURE, "the workspace is %s; %s%s", error->message,
                    !whole && run->layout.workers > 1 ? "lower --threads, or " : "",
                    whole ? "use --schedule tiled" : cli_window_remedy(run->problem));
}

/* The system grants more memory than it has, so a run that cannot fit must be refused here. */
static int allocate_slab(cli_run *run, cli_error *error)
{
    if (cli_check_memory((double)run->slabs.bytes, error))
        return cli_fail(error, CLI_FAILURE, "a slab of the result is %s; %s", error->message,
                        run->slabs.remedy);
    if (cli_check_memory((double)run->layout.workspace_bytes, error))
        return refuse_workspace(run, error);
    return cli_slab_allocate(&run->slab, &run->slabs, error);
}

static int on_progress(void *user, double fraction)
{
    cli_run *run = user;
    size_t windows = run->result.bytes / run->result.window_bytes;
    cli_progress_show(&run->progress,
                      ((double)run->windows_done + fraction * (double)run->slab_windows) /
                          ((double)windows * (double)run->planes));
    return 0;
}

static int estimate_sigmas(cli_run *run, size_t plane, cli_error *error)
{
    enum { MOST_SHOWN = 8 };
    int code = cli_problem_estimate_sigma(run->problem, plane, error);
    for (size_t i = 0; !code && i < cli_problem_items(run->problem) && i <= MOST_SHOWN; i++) {
        cli_words_add(&run->sigmas, plane || i ? "," : ", for sigma");
        if (i < MOST_SHOWN)
            cli_words_add(&run->sigmas, " %.3g", run->problem->sigmas[i]);
        else
            cli_words_add(&run->sigmas, " and more");
    }
    return code;
}

/* A mean of no windows is NaN in every bin. */
static void count_empty_means(cli_run *run)
{
    const unsigned char *mean = run->slab;
    for (size_t i = 0; i < run->slab_windows; i++, mean += run->result.window_bytes)
        run->empty_means += isnan(cli_scalar_value(cli_scalar_of(run->result.type), mean)) != 0;
}

/* A plane's slabs are taken in order. */
static int compute_slab(cli_run *run, size_t plane, size_t index, cli_error *error)
{
    bool estimate = index == 0 && !run->runner && cli_rule_lacks_sigma(&run->options->rule);
    int code = estimate ? estimate_sigmas(run, plane, error) : CLI_OK;
    if (code)
        return code;
    const cli_problem *problem = run->problem;
    swdft_losses losses = {.size = sizeof losses};
    swdft_job job = cli_problem_job(problem);
    job.progress = run->progress.enabled ? on_progress : NULL;
    job.user = run;
    job.losses = cli_losses_are_told(problem) ? &losses : NULL;
    run->slab_windows = cli_slab_job(&run->slabs, problem, &run->layout, index, run->slab, &job);
    code =
        run->runner
            ? run->runner(run->user, &job, error)
            : cli_check(swdft_run(run->plan, cli_array_plane(&problem->input, plane), &job), error);
    if (code)
        return code;
    cli_losses_add(&run->losses, &losses);
    cli_slab_finish(problem, &run->result, &job, run->slab_windows, run->slab);
    if (run->result.means)
        count_empty_means(run);
    run->windows_done += run->slab_windows;
    return CLI_OK;
}

static int write_values(cli_run *run, cli_error *error)
{
    cli_writer writer;
    int code =
        cli_writer_open(&writer, run->options->out, run->options->format, &run->result, error);
    if (code)
        return code;
    for (size_t index = 0; !code && index < run->slabs.count; index++) {
        code = compute_slab(run, 0, index, error);
        if (!code)
            code = cli_writer_append(&writer, run->slab, run->slab_windows, error);
    }
    return cli_writer_close(&writer, code, error);
}

static int describe_table(cli_table *table, const cli_run *run, cli_error *error)
{
    const cli_problem *problem = run->problem;
    int code = CLI_OK;
    for (size_t i = 0; !code && i < table->axes; i++) {
        size_t axis = problem->batch_rank + i;
        cli_words_add(&table->headings[i], "frequency%s (%s)",
                      table->axes > 1 ? cli_axis_words(problem, axis).text : "",
                      cli_frequency_unit(problem, axis, 1).text);
        code =
            cli_result_scale(&table->frequencies[i], &table->bins[i], run->plan, axis, true, error);
    }
    table->headings[table->axes] = cli_value_unit(problem, problem->desc.output);
    return code;
}

static int write_table(cli_run *run, cli_error *error)
{
    cli_output output;
    cli_table table = {.axes = run->options->window.count};
    int code = cli_output_open(&output, run->options->out, run->result.bytes, error);
    if (code)
        return code;
    code = describe_table(&table, run, error);
    if (!code)
        code = compute_slab(run, 0, 0, error);
    if (!code)
        code =
            cli_text_write(&output, run->options->format, &table, &run->result, run->slab, error);
    for (size_t i = 0; i < table.axes; i++)
        free(table.frequencies[i]);
    return cli_output_close(&output, code, error);
}

static int write_picture(cli_run *run, cli_error *error)
{
    cli_output output;
    cli_canvas canvas = {0};
    int code = cli_png_open(&output, run->options->out, error);
    if (code)
        return code;
    code = compute_slab(run, 0, 0, error);
    if (!code)
        code = cli_picture_draw(&canvas, run->problem, run->plan, run->slab, error);
    if (!code)
        code = cli_png_write(&output, (const unsigned char *)canvas.pixels, canvas.height,
                             canvas.width, sizeof(cli_colour), error);
    free(canvas.pixels);
    return cli_output_close(&output, code, error);
}

static int write_image(cli_run *run, cli_error *error)
{
    cli_output output;
    int code = cli_png_open(&output, run->options->out, error);
    if (code)
        return code;
    code = cli_image_allocate(&run->image, &run->problem->input, error);
    for (size_t plane = 0; plane < run->planes; plane++) {
        for (size_t index = 0, first = 0; !code && index < run->slabs.count; index++) {
            code = compute_slab(run, plane, index, error);
            if (!code)
                cli_image_store(&run->image, plane, first, run->slab_windows, run->slab,
                                run->result.type);
            first += run->slab_windows;
        }
    }
    if (!code)
        code = cli_png_write_image(&output, &run->image, error);
    free(run->image.pixels);
    return cli_output_close(&output, code, error);
}

static void warn_of_sound(const cli_recording *recording, const cli_wav_faults *faults)
{
    if (faults->loud && recording->pcm.bits)
        cli_warn("%zu samples are clipped to the WAV's %u bits: .npy keeps them", faults->loud,
                 recording->pcm.bits);
    else if (faults->loud)
        cli_warn("%zu samples are beyond 1, where players clip a WAV of floats", faults->loud);
    if (faults->missing)
        cli_warn("%zu missing samples are silence in the WAV: .npy keeps them as NaN",
                 faults->missing);
}

/* A WAV interleaves the channels, which slabs give one after the other. */
static int write_sound(cli_run *run, cli_error *error)
{
    cli_output output;
    int code = cli_wav_open(&output, run->options->out, &run->recording, error);
    if (code)
        return code;
    cli_array whole = {.rank = 1,
                       .shape = {run->result.bytes / run->result.window_bytes},
                       .type = run->result.type};
    code = cli_array_allocate_large(&whole, error);
    for (size_t index = 0; !code && index < run->slabs.count; index++) {
        char *to = (char *)whole.data + run->windows_done * run->result.window_bytes;
        code = compute_slab(run, 0, index, error);
        if (!code)
            memcpy(to, run->slab, run->slab_windows * run->result.window_bytes);
    }
    if (!code)
        code = cli_wav_write(&output, &run->recording, whole.data, &run->sound_faults, error);
    cli_array_free(&whole);
    return cli_output_close(&output, code, error);
}

static int execute(cli_run *run, cli_error *error)
{
    const cli_options *options = run->options;
    int code = allocate_slab(run, error);
    if (code)
        return code;
    run->progress = cli_progress_start(options->quiet || run->runner);
    if (options->format == CLI_FORMAT_TEXT || options->format == CLI_FORMAT_CSV)
        code = write_table(run, error);
    else if (options->format == CLI_FORMAT_WAV)
        code = write_sound(run, error);
    else if (options->format != CLI_FORMAT_PNG)
        code = write_values(run, error);
    else
        code = options->rule.given ? write_image(run, error) : write_picture(run, error);
    cli_progress_end(&run->progress, code ? NULL : options->out, result_words(run).text);
    if (!code && run->progress.enabled && advice(run))
        fprintf(stderr, "note: %s\n", advice(run));
    if (!code && run->image.depth && run->problem->input.missing)
        cli_warn(
            "a PNG has no NaN, so missing samples are 0: write .tif or .npy, or add --nodata none");
    if (!code && run->empty_means)
        cli_warn("%zu of %zu means are NaN, since each of their windows holds a NaN or an infinity",
                 run->empty_means, run->windows_done);
    if (!code) {
        warn_of_sound(&run->recording, &run->sound_faults);
        cli_losses_tell(&run->losses, run->problem);
    }
    free(run->slab);
    return code;
}

int cli_compute(const cli_options *options, cli_error *error)
{
    cli_problem problem;
    cli_run run = {.options = options, .problem = &problem};
    int code = prepare(&run, error);
    if (!code)
        code =
            options->command == CLI_COMMAND_PLAN ? print_plan(&run, error) : execute(&run, error);
    swdft_plan_destroy(run.own_plan);
    cli_problem_free(&problem);
    return code;
}

int cli_compute_through(cli_runner *runner, void *user, cli_problem *problem,
                        const swdft_plan *plan, cli_error *error)
{
    cli_run run = {.options = problem->options,
                   .problem = problem,
                   .plan = plan,
                   .runner = runner,
                   .user = user};
    int code = lay_out(&run, error);
    return code ? code : execute(&run, error);
}
