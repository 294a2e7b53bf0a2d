/* Which of a file's variables is read. */
#include "candidates.h"
#include "netcdf_parts.h"

#include <stdlib.h>
#include <string.h>

typedef struct survey {
    cli_variable *variables; /* those that are arrays of numbers */
    bool *helps;             /* whether each is another's coordinate or bounds */
    size_t count;
} survey;

static bool find_below(int group, const char *path, cli_variable *variable)
{
    for (size_t length; path[length = strcspn(path, "/")]; path += length + 1) {
        cli_words name = {""};
        cli_words_add(&name, "%.*s", (int)length, path);
        if (strcmp(name.text, "..") == 0 ? nc_inq_grp_parent(group, &group)
                                         : length && nc_inq_grp_ncid(group, name.text, &group))
            return false;
    }
    variable->group = group;
    return !nc_inq_varid(group, path, &variable->id);
}

bool cli_netcdf_find(int group, const char *path, cli_variable *variable)
{
    while (!find_below(group, path, variable))
        if (nc_inq_grp_parent(group, &group))
            return false;
    return true;
}

cli_words cli_netcdf_path(cli_variable variable)
{
    cli_words group = {""}, path = {""};
    char name[NC_MAX_NAME + 1];
    size_t length;
    if (!nc_inq_varname(variable.group, variable.id, name) &&
        !nc_inq_grpname_len(variable.group, &length) && length + strlen(name) < sizeof path.text &&
        !nc_inq_grpname_full(variable.group, NULL, group.text))
        cli_words_add(&path, "%s%s%s", group.text + 1, length > 1 ? "/" : "", name);
    return path;
}

/* Complex numbers are compounds of two. */
static bool is_array(cli_variable variable)
{
    nc_type type;
    int rank, class;
    size_t fields;
    if (nc_inq_var(variable.group, variable.id, NULL, &type, &rank, NULL, NULL) || rank < 1 ||
        rank > NC_MAX_VAR_DIMS)
        return false;
    return cli_netcdf_scalar(type).size ||
           (type > NC_MAX_ATOMIC_TYPE &&
            !nc_inq_user_type(variable.group, type, NULL, NULL, NULL, &fields, &class) &&
            (class == NC_ENUM || (class == NC_COMPOUND && fields == 2)));
}

// NOLINTNEXTLINE(misc-no-recursion): libnetcdf has already gone as deep
static bool list_arrays(survey *found, int group)
{
    int variables = 0, groups = 0;
    if (nc_inq_nvars(group, &variables) || nc_inq_grps(group, &groups, NULL))
        return false;
    cli_variable *grown =
        realloc(found->variables, (found->count + (size_t)variables + 1) * sizeof *grown);
    if (!grown)
        return false;
    found->variables = grown;
    for (cli_variable variable = {group, 0}; variable.id < variables; variable.id++)
        if (is_array(variable))
            grown[found->count++] = variable;
    int *children = calloc((size_t)groups + 1, sizeof *children);
    bool whole = children && !nc_inq_grps(group, NULL, children);
    for (int i = 0; whole && i < groups; i++)
        whole = list_arrays(found, children[i]);
    free(children);
    return whole;
}

static void note_helpers(survey *found, cli_variable variable, const char *attribute)
{
    char *text = cli_netcdf_text(variable, attribute);
    for (char *rest = text; rest;) {
        cli_variable helper;
        if (!cli_netcdf_find(variable.group, strsep(&rest, " "), &helper))
            continue;
        for (size_t i = 0; i < found->count; i++)
            found->helps[i] |=
                found->variables[i].group == helper.group && found->variables[i].id == helper.id;
    }
    free(text);
}

/* Also tells whether it is a coordinate variable, whose one dimension has its name. */
static cli_words shape_words(cli_variable variable, bool *is_coordinate)
{
    char name[NC_MAX_NAME + 1] = "", dimension[NC_MAX_NAME + 1] = "";
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    cli_words words = {""};
    nc_inq_var(variable.group, variable.id, name, NULL, &rank, dimensions, NULL);
    for (int axis = 0; axis < rank; axis++) {
        size_t length = 0;
        nc_inq_dim(variable.group, dimensions[axis], dimension, &length);
        cli_words_add(&words, "%s%zu", axis ? "x" : "", length);
    }
    *is_coordinate = rank == 1 && strcmp(name, dimension) == 0;
    return words;
}

static cli_candidates list_candidates(const survey *found, bool with_coordinates,
                                      cli_variable *last)
{
    cli_candidates candidates = {0};
    for (size_t i = 0; i < found->count; i++) {
        bool is_coordinate;
        cli_words shape = shape_words(found->variables[i], &is_coordinate);
        if (with_coordinates || !(is_coordinate || found->helps[i])) {
            *last = found->variables[i];
            cli_candidates_add(&candidates, cli_netcdf_path(*last).text, shape.text);
        }
    }
    return candidates;
}

static int choose(survey *found, const char *name, cli_variable *variable, cli_error *error)
{
    static const char *const attributes[] = {"coordinates", "bounds", "climatology"};
    for (size_t i = 0; i < found->count; i++)
        for (size_t j = 0; j < sizeof attributes / sizeof *attributes; j++)
            note_helpers(found, found->variables[i], attributes[j]);
    cli_candidates candidates = list_candidates(found, false, variable);
    if (!candidates.count)
        candidates = list_candidates(found, true, variable);
    if (!candidates.count)
        return cli_fail(error, CLI_FAILURE, "it holds no array of numbers");
    return !name && candidates.count == 1
               ? CLI_OK
               : cli_candidates_refuse(&candidates, name, "ncdump -h", error);
}

int cli_netcdf_choose(int file, const char *name, cli_variable *variable, cli_error *error)
{
    if (name && cli_netcdf_find(file, name, variable))
        return CLI_OK;
    survey found = {0};
    bool listed =
        list_arrays(&found, file) && (found.helps = calloc(found.count + 1, sizeof *found.helps));
    int code = listed ? choose(&found, name, variable, error)
                      : cli_fail(error, CLI_FAILURE, "its variables cannot be listed");
    free(found.helps);
    free(found.variables);
    return code;
}
