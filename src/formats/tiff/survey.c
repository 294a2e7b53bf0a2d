#include "survey.h"

#include "description.h"
#include "messages.h"
#include "tags.h"

#include <stdlib.h>
#include <string.h>

typedef struct directory {
    cli_tiff_page page;
    uint32_t depth;
    bool full_size; /* neither a thumbnail nor a mask */
} directory;

typedef struct listing {
    directory *directories;
    size_t count, capacity;
    size_t pages;      /* the full-size directories */
    char *description; /* the first one, up to the first page */
} listing;

static uint32_t kind_of(TIFF *tiff)
{
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    return kind;
}

static bool add_directory(listing *list, TIFF *tiff)
{
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + 16;
        directory *grown =
            realloc(list->directories, cli_stack_times(list->capacity, sizeof *grown));
        if (!grown)
            return false;
        list->directories = grown;
    }
    const char *text = NULL;
    if (!list->pages && !list->description && TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) &&
        text && *text && !(list->description = strdup(text)))
        return false;
    directory *entry = &list->directories[list->count++];
    *entry = (directory){cli_tiff_prepare_page(tiff), 1,
                         !(kind_of(tiff) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK))};
    TIFFGetField(tiff, TIFFTAG_IMAGEDEPTH, &entry->depth);
    list->pages += entry->full_size;
    return true;
}

static int list_directories(listing *list, cli_tiff_survey *survey, TIFF *tiff, cli_error *error)
{
    for (;;) {
        if (!list->pages)
            survey->first = list->count;
        if (!add_directory(list, tiff))
            return cli_fail(error, CLI_FAILURE, "out of memory");
        survey->has_mask |= (kind_of(tiff) & FILETYPE_MASK) != 0;
        if (list->directories[list->count - 1].full_size && cli_tiff_blocks_unlisted())
            return cli_fail(
                error, CLI_FAILURE,
                "this TIFF is damaged: page %zu lists too few strips or tiles for its size",
                list->pages);
        if (TIFFLastDirectory(tiff))
            break;
        cli_tiff_listen();
        if (!TIFFReadDirectory(tiff))
            return cli_tiff_damaged(error);
    }
    return list->pages ? CLI_OK
                       : cli_fail(error, CLI_FAILURE, "this TIFF holds only thumbnails or masks");
}

static int go_to(TIFF *tiff, size_t index, cli_error *error)
{
    bool there = TIFFSetDirectory(tiff, 0);
    for (size_t i = 0; there && i < index; i++)
        there = TIFFReadDirectory(tiff);
    return there ? CLI_OK : cli_tiff_damaged(error);
}

/* The bytes of the current page if they are uncompressed and in one piece, otherwise 0. */
static uint64_t plain_bytes(TIFF *tiff, const cli_tiff_page *page)
{
    uint16_t compression = COMPRESSION_NONE;
    TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    if (compression != COMPRESSION_NONE || TIFFIsTiled(tiff) || !TIFFGetStrileOffset(tiff, 0))
        return 0;
    for (uint32_t strip = 1; strip < TIFFNumberOfStrips(tiff); strip++)
        if (TIFFGetStrileOffset(tiff, strip) !=
            TIFFGetStrileOffset(tiff, strip - 1) + TIFFGetStrileByteCount(tiff, strip - 1))
            return 0;
    uint16_t planar = PLANARCONFIG_CONTIG;
    TIFFGetField(tiff, TIFFTAG_PLANARCONFIG, &planar);
    return cli_stack_times((size_t)TIFFVStripSize64(tiff, page->height),
                           planar == PLANARCONFIG_SEPARATE ? page->samples : 1);
}

/* ImageJ beyond 4 GiB, MetaMorph and tifffile may list one plane and put the others after it. */
static int find_unlisted(cli_tiff_survey *survey, const listing *list, TIFF *tiff,
                         size_t file_bytes, cli_error *error)
{
    const cli_tiff_page *page = &survey->page;
    size_t values = cli_stack_times(cli_stack_times(page->width, page->height), page->samples);
    size_t promised = list->description ? cli_stack_promised(list->description, values) : 0;
    if (!promised)
        cli_tiff_tag(tiff, CLI_TAG_METAMORPH_PLANES, TIFF_RATIONAL, &promised);
    if (promised <= list->pages)
        return CLI_OK;
    uint64_t bytes = list->pages == 1 ? plain_bytes(tiff, page) : 0;
    if (!bytes)
        return cli_fail(
            error, CLI_FAILURE,
            "this stack lists only %zu of its %zu pages, and the others cannot be found",
            list->pages, promised);
    /* The planes end with the file, or with a directory that comes after them. */
    uint64_t start = TIFFGetStrileOffset(tiff, 0), own = TIFFCurrentDirOffset(tiff);
    uint64_t end = own > start ? own : file_bytes;
    size_t held = end > start ? (size_t)((end - start) / bytes) : 0;
    if (held < promised)
        return cli_fail(error, CLI_FAILURE,
                        "this stack is truncated: it holds only %zu of its %zu pages", held,
                        promised);
    survey->sliced = true;
    survey->slice_bytes = (size_t)bytes;
    survey->stack.planes = promised;
    return CLI_OK;
}

static int count_planes(cli_tiff_survey *survey, const listing *list, TIFF *tiff, size_t file_bytes,
                        cli_error *error)
{
    survey->stack.planes = list->count;
    for (size_t i = 0; i < list->count; i++) {
        if (list->directories[i].depth <= 1 || !list->directories[i].full_size)
            continue;
        if (list->pages > 1 || !TIFFIsTiled(tiff))
            return cli_fail(error, CLI_FAILURE,
                            "the ImageDepth tag is supported only on a single tiled page: save the "
                            "volume as pages");
        survey->sliced = true;
        survey->stack.planes = list->directories[i].depth;
        return CLI_OK;
    }
    return find_unlisted(survey, list, tiff, file_bytes, error);
}

static int place_planes(cli_tiff_survey *survey, const listing *list, cli_error *error)
{
    cli_stack *stack = &survey->stack;
    /* Each plane takes a place, and each of its pixels a byte at least. */
    double plane_bytes = (double)survey->page.width * survey->page.height + sizeof *stack->place;
    if (survey->sliced && cli_check_memory((double)stack->planes * plane_bytes, error))
        return cli_fail(error, CLI_FAILURE, "a stack of %zu pages is %s", stack->planes,
                        error->message);
    stack->place = calloc(stack->planes, sizeof *stack->place);
    if (!stack->place)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    size_t pages = 0;
    for (size_t i = 0; i < stack->planes; i++)
        stack->place[i] =
            survey->sliced || list->directories[i].full_size ? pages++ : CLI_STACK_UNUSED;
    stack->samples = survey->page.samples;
    stack->shape[CLI_STACK_CHANNEL] = stack->shape[CLI_STACK_TIME] = 1;
    stack->shape[CLI_STACK_Z] = pages;
    return list->description ? cli_stack_arrange(stack, list->description, error) : CLI_OK;
}

/* Not every writer marks a thumbnail or the levels of a pyramid. Where no description places the
 * pages, those that are both lower and narrower than the first are taken for such. */
static void pass_over_small_pages(cli_tiff_survey *survey, const listing *list)
{
    cli_stack *stack = &survey->stack;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const cli_tiff_page *page = &list->directories[i].page;
        bool small = page->height < survey->page.height && page->width < survey->page.width;
        if (stack->place[i] != CLI_STACK_UNUSED)
            stack->place[i] = small ? CLI_STACK_UNUSED : kept++;
    }
    if (kept < stack->shape[CLI_STACK_Z])
        cli_words_add(&stack->note,
                      "%sthe smaller pages (%zu of %zu) are taken for thumbnails and not read",
                      *stack->note.text ? "; " : "", stack->shape[CLI_STACK_Z] - kept,
                      stack->shape[CLI_STACK_Z]);
    stack->shape[CLI_STACK_Z] = kept;
}

/* Settles on the first page that has a place, which the others must be like. */
static int compare_pages(cli_tiff_survey *survey, const listing *list, cli_error *error)
{
    const cli_tiff_page *first = &survey->page;
    for (size_t i = 0, pages = 0; i < list->count; i++) {
        const cli_tiff_page *page = &list->directories[i].page;
        if (survey->stack.place[i] == CLI_STACK_UNUSED)
            continue;
        if (!pages++) {
            survey->first = i;
            survey->page = *page;
        }
        if (memcmp(page, first, sizeof *page) != 0)
            return cli_fail(error, CLI_FAILURE,
                            "page %zu (%ux%u, %u bits) differs in size or type from page 1 "
                            "(%ux%u, %u bits), so they make no volume: part them with tiffsplit",
                            pages, page->height, page->width, page->bits, first->height,
                            first->width, first->bits);
    }
    return CLI_OK;
}

static int take(cli_tiff_survey *survey, listing *list, TIFF *tiff, size_t file_bytes,
                cli_error *error)
{
    if (list_directories(list, survey, tiff, error) || go_to(tiff, survey->first, error))
        return CLI_FAILURE;
    survey->page = cli_tiff_prepare_page(tiff);
    if (count_planes(survey, list, tiff, file_bytes, error) || place_planes(survey, list, error))
        return CLI_FAILURE;
    if (survey->sliced)
        return CLI_OK;
    if (!survey->stack.named)
        pass_over_small_pages(survey, list);
    return compare_pages(survey, list, error) ? CLI_FAILURE : go_to(tiff, survey->first, error);
}

int cli_tiff_take_survey(cli_tiff_survey *survey, TIFF *tiff, size_t file_bytes, cli_error *error)
{
    listing list = {0};
    int code = take(survey, &list, tiff, file_bytes, error);
    free(list.directories);
    free(list.description);
    return code;
}

bool cli_tiff_has_subimages(TIFF *tiff)
{
    enum { MOST_LEVELS = 32 }; /* of a pyramid that halves 32-bit sizes */
    uint16_t count = 0;
    uint64_t *listed = NULL, offsets[MOST_LEVELS];
    if (!TIFFGetField(tiff, TIFFTAG_SUBIFD, &count, &listed) || !listed)
        return false;
    if (count > MOST_LEVELS)
        return true;
    memcpy(offsets, listed, count * sizeof *offsets);
    for (size_t i = 0; i < count; i++)
        if (offsets[i] && TIFFSetSubDirectory(tiff, offsets[i]) &&
            !(kind_of(tiff) & FILETYPE_REDUCEDIMAGE))
            return true;
    return false;
}
