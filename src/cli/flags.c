#include "flags.h"

#include "options/desc.h"
#include "options/rules.h"

const char *const cli_command_names[] = {
    "help",      "transform",   "map",  "average", "inverse", "filter", "csd",
    "coherence", "correlation", "plan", "info",    "sample",  NULL};

static const char *const decimal_names[] = {"auto", "point", "comma"};
static const sw_choices decimals = {SW_CHOICES(decimal_names)};

enum {
    TRANSFORM = 1 << CLI_COMMAND_TRANSFORM,
    MAP = 1 << CLI_COMMAND_MAP,
    AVERAGE = 1 << CLI_COMMAND_AVERAGE,
    INVERSE = 1 << CLI_COMMAND_INVERSE,
    FILTER = 1 << CLI_COMMAND_FILTER,
    PLAN = 1 << CLI_COMMAND_PLAN,
    INFO = 1 << CLI_COMMAND_INFO,
    SAMPLE = 1 << CLI_COMMAND_SAMPLE,
    CROSS = 1 << CLI_COMMAND_CSD | 1 << CLI_COMMAND_COHERENCE,
    CORRELATION = 1 << CLI_COMMAND_CORRELATION,
    MAPS = MAP | CORRELATION | PLAN,
    TWO_INPUTS = MAP | CROSS | CORRELATION,
    FORWARD = TRANSFORM | MAPS | AVERAGE | CROSS,
    WINDOWED = FORWARD | INVERSE | FILTER,
    READING = FORWARD | FILTER | INFO,
    EVERY = WINDOWED | INFO | SAMPLE | 1 << CLI_COMMAND_NONE
};

#define HEADING(text)                                                                              \
    {                                                                                              \
        .name = (text), .kind = CLI_FLAG_HEADING                                                   \
    }
#define FLAG(name_, kind_, member_, commands_)                                                     \
    .name = (name_), .kind = CLI_FLAG_##kind_, .member = offsetof(cli_options, member_),           \
    .commands = (commands_)
#define FIELD_OF(owner, member)                                                                    \
    .fields = &sw_##owner##_fields, .field = offsetof(swdft_##owner, member)
#define FIELD(name_, owner, member_, commands_)                                                    \
    FLAG(name_, FIELD, owner, commands_), FIELD_OF(owner, member_)

const cli_flag cli_flags[] = {
    HEADING("Windows"),
    {FLAG("window", SIZES, window, WINDOWED), .letter = 'w', .value = "SIZES",
     .help =
         "window size, as ROWSxCOLUMNS; fewer sizes than the input has axes mean its last axes"},
    {FLAG("axes", AXES, axes, WINDOWED), .value = "AXIS,...",
     .help = "lay the window along these axes, from 0, as if they were moved to the end: 0 for a "
             "table with a column per channel"},
    {FIELD("hop", desc, hop, WINDOWED), .value = "SIZES",
     .help = "step between windows (default 1)"},
    {FIELD("pad", desc, pad, WINDOWED), .value = "MODE,...",
     .help = "extend the signal, so that windows are centred on its samples (a filter's default is "
             "reflect)"},
    {FLAG("taper", TAPERS, taper, WINDOWED), FIELD_OF(desc, taper), .value = "NAME,...",
     .help = "the weights that multiply each window"},
    {FIELD("detrend", desc, detrend, WINDOWED), .value = "MODE",
     .help = "what to remove from each window before the taper (linear is its line or plane, and "
             "constant its mean)"},
    {FIELD("cover-end", desc, cover_end, WINDOWED),
     .help = "with --pad, add a last window where the hop would stop short of the last sample"},

    HEADING("Missing samples"),
    {FIELD("missing", desc, missing, WINDOWED), .value = "MODE",
     .help = "leave out the windows that hold a NaN or nodata, count it as 0, or interpolate it"},
    {FIELD("min-coverage", desc, min_coverage, WINDOWED), .value = "SHARE",
     .help = "with zero or fill, leave out windows with a smaller share of present samples "
             "(default 0.5)"},

    HEADING("Units"),
    {FLAG("spacing", SPACING, spacing, WINDOWED), .value = "STEPS",
     .help = "the distance between samples, as 0.5, 30m or 2x0.5um; or auto, for what the file "
             "states. Frequencies are then in cycles per unit, not per sample"},
    {FLAG("rate", RATE, rate, WINDOWED), .value = "HZ",
     .help = "samples per second, for frequencies in Hz"},
    {FIELD("scaling", desc, scaling, FORWARD), .value = "NAME",
     .help = "of powers, as in SciPy's periodogram"},

    HEADING("Spectra"),
    {FIELD("nfft", desc, nfft, WINDOWED), .value = "SIZES",
     .help = "transform length, at least the window's"},
    {FLAG("frequencies", FREQUENCIES, frequencies, WINDOWED), .value = "LISTS",
     .help = "only these, in cycles per sample or unit, with x between axes: 0,1/7x-0.2:0.01:0.2 "
             "or allx0.25"},
    {FIELD("onesided", desc, onesided, WINDOWED),
     .help = "real input: nfft/2+1 bins on the last axis"},
    {FIELD("shift", desc, shift, WINDOWED), .help = "put frequency 0 in the middle, as fftshift"},
    {FIELD("norm", desc, norm, WINDOWED), .value = "NAME", .help = "scaling, as in NumPy"},
    {FIELD("phase-origin", desc, phase_origin, WINDOWED & ~(AVERAGE | CROSS)), .value = "NAME",
     .help = "the sample of a window that phases refer to"},
    {FIELD("output", desc, output, TRANSFORM | AVERAGE | PLAN), .value = "KIND",
     .help = "what to keep of each coefficient (of an average, only power or db)"},
    {FLAG("average", SWITCH, average, PLAN), .help = "plan the average command"},

    HEADING("Features"),
    {FLAG("feature", FEATURES, features, MAP | PLAN), .letter = 'f', .value = "NAME,...",
     FIELD_OF(feature, kind), .help = "one or more, all computed in one pass"},
    {FLAG("band", PAIR, bands, MAPS), .value = "MIN:MAX",
     .help =
         "use only MIN <= |f| <= MAX, in cycles per sample or unit (MAX 0: no limit); repeat for "
         "several bands"},
    {FLAG("sector", ANGLES, sectors, MAPS), .value = "ANGLE:WIDTH",
     .help = "use only these directions, in radians or as 45deg:30deg; repeat for several sectors"},
    {FIELD("near", feature, near, MAPS), .value = "FREQUENCY",
     .help = "use only the bins within --radius of this frequency, as 0.1x-0.25"},
    {FIELD("radius", feature, radius, MAPS), .value = "RADIUS",
     .help = "of the disc around --near, in cycles per sample or unit"},
    {FIELD("include-dc", feature, include_dc, MAPS),
     .help = "keep frequency 0 in the features that leave it out"},
    {FLAG("edges", FREQUENCIES, edges, MAPS), .value = "LIST",
     .help = "the rising frequencies that bound rings, as 0,0.1,0.25 or 0:0.05:0.5"},
    {FLAG("band-weights", PATH, band_weights, MAP | PLAN), .value = "FILE",
     .help = "for band-power: an array with one weight per bin"},
    {FIELD("refine", feature, refine, MAP | PLAN), .help = "interpolate peaks between bins"},

    HEADING("The inverse and filters"),
    {FLAG("rule", RULE, rule, FILTER | PLAN), .value = "RULE",
     .help = "what becomes of each coefficient (ALPHA may be a file with a value per sample; SIGMA "
             "may list one per channel, and is estimated if left out)"},
    {FLAG("smooth", FIELD, rule.values, FILTER | PLAN), FIELD_OF(rule, smooth), .value = "BINS",
     .help = "for goldstein: average the magnitude over this odd number of bins along each axis"},
    {FLAG("normalize", FIELD, rule.values, FILTER | PLAN), FIELD_OF(rule, normalize),
     .help = "for goldstein: divide the magnitude by each window's largest"},
    {FLAG("synthesis", TAPERS, synthesis, INVERSE | FILTER | PLAN), .value = "NAME,...",
     .help = "the taper that windows are added up with (default: as --taper)"},
    {FLAG("live", SWITCH, live, FILTER),
     .help = "filter raw samples of a --type as they arrive, and write each slice once it is "
             "finished: to a .npy file, or else raw. --shape is that of one slice"},

    HEADING("Input"),
    {FLAG("channel", CHANNEL, read.channel, READING), .value = "WHICH",
     .help = "luminance (default), red, green, blue, index (of a palette), or the number from 0 of "
             "a channel (of an image, a stack or a sound) or a text column"},
    {FLAG("dataset", PATH, read.dataset, READING | INVERSE), .value = "NAME",
     .help = "which array to read, of a file that has several; in .npy and TIFF, an index along "
             "the first axis"},
    {FLAG("second-channel", CHANNEL, second_channel, TWO_INPUTS), .value = "WHICH",
     .help = "of the second input (default: as --channel)"},
    {FLAG("second-dataset", PATH, second_dataset, TWO_INPUTS), .value = "NAME",
     .help = "of the second input (default: as --dataset)"},
    {FLAG("nodata", NODATA, read, READING), .value = "VALUE",
     .help = "the stored value that becomes NaN, or none (default: what the file says)"},
    {FLAG("unscale", SWITCH, read.unscale, READING),
     .help = "apply the scale and offset that GDAL keeps in a TIFF"},
    {FLAG("decimal", CHOICE, read.decimal, READING | INVERSE), .value = "MARK",
     .choices = &decimals, .help = "the decimal mark in text"},
    {FLAG("skip-rows", COUNT, read.skip_rows, READING), .value = "N",
     .help = "text: ignore the first N lines"},
    {FLAG("skip-columns", COUNT, read.skip_columns, READING), .value = "N",
     .help = "text: ignore the first N columns"},
    {FLAG("shape", SIZES, shape, READING | INVERSE | SAMPLE), .value = "SIZES",
     .help = "the size of a raw binary input, or of a signal that is in no file; for inverse, "
             "along the window's axes"},
    {FLAG("type", TYPE, type, READING), .value = "TYPE",
     .help = "its type: int8 to int64, uint8 to uint64, float16 to float64, complex64 or "
             "complex128; add be for big-endian, as in int16be"},

    HEADING("Output"),
    {FLAG("out", PATH, out, WINDOWED | SAMPLE), .letter = 'o', .value = "FILE",
     .help = "a .npy array, a .tif float image or a .png picture (from filter, the image itself); "
             "from filter and inverse, also a .wav sound; "
             "from average, csd and coherence, also a .txt, .tsv or .csv table; "
             "- is .npy on standard output"},
    {FLAG("pages", SWITCH, pages, MAPS),
     .help = "write each value of a map as a named page of the TIFF, for ImageJ and Pillow "
             "(default: as bands, for GIS)"},
    {FLAG("range", PAIR, range, FORWARD), .value = "LOW:HIGH",
     .help = "the values at the ends of a picture's colour scale"},
    {FLAG("slab", BYTES, slab_bytes, WINDOWED), .value = "SIZE",
     .help = "the most of the result to hold in memory (default 256M)"},

    HEADING("Computation"),
    {FIELD("precision", desc, precision, WINDOWED), .value = "NAME",
     .help = "of the arithmetic, by default single only for float32 and complex64"},
    {FIELD("threads", desc, threads, WINDOWED), .letter = 'j', .value = "N",
     .help = "use at most N threads (default: follow OMP_NUM_THREADS)"},
    {FIELD("method", desc, method, WINDOWED), .value = "NAME,...", .help = "how each axis is done"},
    {FIELD("schedule", desc, schedule, FORWARD), .value = "NAME",
     .help = "cache-sized tiles, or level by level over the whole array"},

    HEADING("General"),
    {FLAG("quiet", SWITCH, quiet, WINDOWED | SAMPLE), .letter = 'q',
     .help = "no progress or summary on a terminal"},
    {FLAG("help", SWITCH, help, EVERY), .letter = 'h', .help = "show this help"},
    {FLAG("version", SWITCH, version, EVERY), .letter = 'V', .help = "show the version"},
    {0},
};

_Static_assert(SW_ROW_COUNT(cli_flags) <= CLI_MOST_FLAGS, "raise CLI_MOST_FLAGS");
