/* Which of a file's datasets is read. */
#include "candidates.h"
#include "hdf5_parts.h"

#include <string.h>

#if H5_VERSION_GE(1, 12, 0)
#define visit_objects H5Ovisit3
typedef H5O_info2_t object_info;
#else
#define visit_objects H5Ovisit2
typedef H5O_info_t object_info;
#endif

typedef struct survey {
    bool matlab;
    bool with_lesser; /* dimension scales, and MATLAB's single numbers */
    cli_candidates candidates;
    hid_t first;
    cli_error failure; /* empty, or why a dataset could not be opened */
} survey;

typedef herr_t visitor(hid_t, const char *, const object_info *, void *);

static herr_t visit(hid_t file, visitor *function, void *user)
{
    return visit_objects(file, H5_INDEX_NAME, H5_ITER_INC, function, user, H5O_INFO_BASIC);
}

static herr_t note_cause(unsigned depth, const H5E_error2_t *entry, void *words)
{
    if (depth == 0 && entry->desc)
        cli_words_add(words, "%s", entry->desc);
    return 0;
}

int cli_hdf5_failure(cli_error *error)
{
    cli_words cause = {""};
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_cause, &cause);
    if (!strstr(cause.text, "version"))
        return cli_fail(error, CLI_FAILURE, "cannot read this HDF5 file: %s", cause.text);
    return cli_fail(
        error, CLI_FAILURE,
        "it seems to need a newer HDF5 than this build's %d.%d (%s): build with that, or "
        "save it in an older form, as with h5py's libver='earliest' and complex "
        "numbers as compounds",
        H5_VERS_MAJOR, H5_VERS_MINOR, cause.text);
}

static herr_t find_dimension(hid_t file, const char *name, const object_info *info, void *left)
{
    if (!--*(size_t *)left)
        return -1;
    hid_t dataset = info->type == H5O_TYPE_DATASET ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    if (dataset < 0)
        return 0;
    bool found = H5Aexists(dataset, "_Netcdf4Dimid") > 0 ||
                 strstr(cli_hdf5_text(dataset, "NAME").text, "This is a netCDF dimension");
    H5Dclose(dataset);
    return found;
}

/* Before version 4.4.1, libnetcdf marked only dimensions. A file may have very many objects. */
bool cli_hdf5_has_netcdf_marks(hid_t file)
{
    size_t most_objects = 256;
    return H5Aexists(file, "_NCProperties") > 0 || H5Aexists(file, "_nc3_strict") > 0 ||
           visit(file, find_dimension, &most_objects) > 0;
}

/* Text, objects, empty matrices and the parts of sparse ones are all stored as integers. */
static bool is_matlab_matrix(hid_t dataset)
{
    cli_words class = cli_hdf5_text(dataset, "MATLAB_class");
    return *class.text && strcmp(class.text, "char") != 0 &&
           H5Aexists(dataset, "MATLAB_empty") <= 0 &&
           H5Aexists(dataset, "MATLAB_object_decode") <= 0;
}

/* Empty for a dataset that is no candidate. */
static cli_words shape_words(const survey *found, hid_t dataset, const char *name)
{
    hsize_t lengths[H5S_MAX_RANK];
    hid_t space = H5Dget_space(dataset);
    int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    bool lesser = found->matlab
                      ? H5Sget_simple_extent_npoints(space) == 1
                      : strcmp(cli_hdf5_text(dataset, "CLASS").text, "DIMENSION_SCALE") == 0;
    H5Sclose(space);
    cli_words words = {""};
    if (!cli_hdf5_scalar(dataset, &(cli_scalar){0}) || (lesser && !found->with_lesser) ||
        (found->matlab && (*name == '#' || !is_matlab_matrix(dataset))))
        return words;
    for (int axis = 0; axis < rank; axis++)
        cli_words_add(&words, "%s%llu", axis ? "x" : "",
                      (unsigned long long)lengths[found->matlab ? rank - 1 - axis : axis]);
    return words;
}

static herr_t note_candidate(hid_t file, const char *name, const object_info *info, void *user)
{
    survey *found = user;
    if (info->type != H5O_TYPE_DATASET)
        return 0;
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    if (dataset < 0) {
        cli_hdf5_failure(&found->failure);
        return -1;
    }
    cli_words shape = shape_words(found, dataset, name);
    if (*shape.text)
        cli_candidates_add(&found->candidates, name, shape.text);
    if (*shape.text && found->candidates.count == 1)
        found->first = dataset;
    else
        H5Dclose(dataset);
    return 0;
}

static int take_survey(hid_t file, survey *found, cli_error *error)
{
    bool whole = visit(file, note_candidate, found) >= 0;
    found->with_lesser = true;
    if (whole && (found->candidates.count || visit(file, note_candidate, found) >= 0))
        return CLI_OK;
    return *found->failure.message ? cli_fail(error, CLI_FAILURE, "%s", found->failure.message)
                                   : cli_hdf5_failure(error);
}

#define NO_MATRIX "in MATLAB, save a full matrix of numbers as a variable of its own"

int cli_hdf5_choose(hid_t file, const char *name, bool matlab, hid_t *dataset, cli_error *error)
{
    if (name && (*dataset = H5Dopen2(file, name, H5P_DEFAULT)) >= 0)
        return !matlab || is_matlab_matrix(*dataset)
                   ? CLI_OK
                   : cli_fail(error, CLI_FAILURE, "'%s' is no array of numbers: " NO_MATRIX, name);
    survey found = {.matlab = matlab, .first = H5I_INVALID_HID};
    int code = take_survey(file, &found, error);
    if (!code && !name && found.candidates.count == 1) {
        *dataset = found.first;
        return CLI_OK;
    }
    if (found.first >= 0)
        H5Dclose(found.first);
    if (!code && !found.candidates.count)
        return cli_fail(error, CLI_FAILURE, "it holds no array of numbers; %s",
                        matlab ? NO_MATRIX : "name one in a linked file with --dataset");
    return code ? code : cli_candidates_refuse(&found.candidates, name, "h5ls -r", error);
}
