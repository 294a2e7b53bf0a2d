/* The sources of virtual datasets. */
#include "hdf5_parts.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 32 };

static hid_t open_in(const char *folder, size_t length, const char *name)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%.*s/%s", (int)length, folder, name) >= (int)sizeof path)
        return H5I_INVALID_HID;
    return H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
}

/* Looks where libhdf5 does, in its order. */
static hid_t open_source_file(hid_t dataset, const char *name)
{
    if (strcmp(name, ".") == 0)
        return H5Iget_file_id(dataset);
    hid_t file = *name == '/' ? H5Fopen(name, H5F_ACC_RDONLY, H5P_DEFAULT) : H5I_INVALID_HID;
    name = *name == '/' ? strrchr(name, '/') + 1 : name;
    for (const char *list = getenv("HDF5_VDS_PREFIX"); file < 0 && list && *list;) {
        file = open_in(list, strcspn(list, ":"), name);
        list += strcspn(list, ":");
        list += *list == ':';
    }
    char home[PATH_MAX], resolved[PATH_MAX];
    ssize_t length = H5Fget_name(dataset, home, sizeof home);
    const bool named = length > 0 && length < PATH_MAX;
    if (file < 0 && named && strchr(home, '/'))
        file = open_in(home, (size_t)(strrchr(home, '/') - home), name);
    if (file < 0)
        file = open_in(".", 1, name);
    if (file < 0 && named && realpath(home, resolved))
        file = open_in(resolved, (size_t)(strrchr(resolved, '/') - resolved), name);
    return file;
}

static int check_dataset(hid_t dataset, int depth, cli_words *absent, cli_error *error);

// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST levels
static int check_source(hid_t dataset, hid_t creation, size_t index, int depth, cli_words *absent,
                        cli_error *error)
{
    char file_name[PATH_MAX] = "", name[PATH_MAX] = "";
    H5Pget_virtual_filename(creation, index, file_name, sizeof file_name - 1);
    H5Pget_virtual_dsetname(creation, index, name, sizeof name - 1);
    /* A pattern stands for as many sources as there are. */
    if (strchr(file_name, '%') || strchr(name, '%'))
        return CLI_OK;
    hid_t file = open_source_file(dataset, file_name);
    hid_t source = file < 0 ? H5I_INVALID_HID : H5Dopen2(file, name, H5P_DEFAULT);
    if (source < 0 && !*absent->text)
        cli_words_add(absent, "%s%s%s", file < 0 ? "" : name, file < 0 ? "" : " of ", file_name);
    int code = source < 0 ? CLI_OK : check_dataset(source, depth + 1, absent, error);
    if (source >= 0)
        H5Dclose(source);
    if (file >= 0)
        H5Fclose(file);
    return code;
}

// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST levels
static int check_dataset(hid_t dataset, int depth, cli_words *absent, cli_error *error)
{
    if (depth == DEEPEST)
        return cli_fail(error, CLI_FAILURE,
                        "the virtual dataset is its own source, or is nested over %d deep",
                        DEEPEST);
    hid_t creation = H5Dget_create_plist(dataset);
    size_t count = 0;
    if (H5Pget_layout(creation) == H5D_VIRTUAL)
        H5Pget_virtual_count(creation, &count);
    int code = CLI_OK;
    for (size_t i = 0; !code && i < count; i++)
        code = check_source(dataset, creation, i, depth, absent, error);
    H5Pclose(creation);
    return code;
}

int cli_hdf5_check_sources(hid_t dataset, cli_array *array, cli_error *error)
{
    cli_words absent = {""};
    int code = check_dataset(dataset, 0, &absent, error);
    if (*absent.text)
        cli_array_warn(array, "fill values stand for the source in %s, which is absent",
                       absent.text);
    return code;
}
