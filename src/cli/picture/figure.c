#include "figure.h"

#include <math.h>

enum { MARGIN = 16, GAP = 6, BAR_HEIGHT = 12, LEAST_WIDTH = 352 };

size_t cli_figure_columns(size_t panels)
{
    return panels <= 3 ? panels : (size_t)ceil(sqrt((double)panels));
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t bar_width(const cli_figure *figure)
{
    return larger(figure->width, LEAST_WIDTH);
}

/* From one panel to the next. */
static cli_point pitch(const cli_figure *figure)
{
    return (cli_point){2 * CLI_LINE_HEIGHT + figure->height + 2 * GAP + BAR_HEIGHT + MARGIN,
                       larger(bar_width(figure), figure->title_width) + MARGIN};
}

int cli_figure_start(cli_figure *figure, cli_error *error)
{
    size_t columns = cli_figure_columns(figure->panels),
           rows = (figure->panels + columns - 1) / columns;
    size_t caption_top = MARGIN / 2 + rows * pitch(figure).y,
           width = MARGIN + columns * pitch(figure).x;
    size_t lines = 0;
    for (; lines < CLI_CAPTION_LINES && *figure->caption[lines].text; lines++)
        width = larger(width, cli_text_width(figure->caption[lines].text) + 2 * MARGIN);
    if (cli_canvas_create(&figure->canvas, caption_top + lines * CLI_LINE_HEIGHT + GAP, width,
                          error))
        return CLI_FAILURE;
    for (size_t line = 0; line < lines; line++)
        cli_canvas_text(&figure->canvas, caption_top + line * CLI_LINE_HEIGHT, MARGIN,
                        figure->caption[line].text);
    return CLI_OK;
}

/* Three digits, or as many as it takes to tell the two ends apart. */
static void label_ends(const cli_scale *scale, cli_words *low, cli_words *high)
{
    double spread = (scale->high - scale->low) / fmax(fabs(scale->low), fabs(scale->high));
    int digits = spread > 0 ? (int)fmin(fmax(2 - floor(log10(spread)), 3), 7) : 3;
    cli_words_add(low, "%.*g", digits, scale->low);
    cli_words_add(high, "%.*g", digits, scale->high);
}

cli_point cli_figure_panel(cli_figure *figure, size_t index, const char *title, const char *unit,
                           const cli_scale *scale)
{
    cli_canvas *canvas = &figure->canvas;
    size_t columns = cli_figure_columns(figure->panels), width = bar_width(figure);
    size_t top = MARGIN + index / columns * pitch(figure).y,
           left = MARGIN + index % columns * pitch(figure).x;
    cli_canvas_text(canvas, top, left, title);

    size_t bar_top = top + CLI_LINE_HEIGHT + figure->height + GAP,
           label_top = bar_top + BAR_HEIGHT + GAP;
    for (size_t x = 0; x < width; x++)
        cli_canvas_fill(canvas, bar_top, left + x, BAR_HEIGHT, 1,
                        scale->shades[x * CLI_SHADES / width]);
    cli_words low = {""}, high = {""};
    label_ends(scale, &low, &high);
    cli_canvas_text(canvas, label_top, left, low.text);
    cli_canvas_text(canvas, label_top, left + width - cli_text_width(high.text), high.text);
    if (2 * larger(cli_text_width(low.text), cli_text_width(high.text)) + cli_text_width(unit) <
        width)
        cli_canvas_text(canvas, label_top, left + (width - cli_text_width(unit)) / 2, unit);
    return (cli_point){top + CLI_LINE_HEIGHT, left};
}
