#include "build.h"

#include "support.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* musl lacks it. */
#ifndef RTLD_DEEPBIND
#define RTLD_DEEPBIND 0
#endif

const build linked_build = {NULL,
                            swdft_plan_create,
                            swdft_plan_destroy,
                            swdft_run,
                            swdft_last_error,
                            swdft_stream_create,
                            swdft_stream_push,
                            swdft_stream_flush,
                            swdft_stream_destroy,
                            swdft_plan_average,
                            swdft_plan_filter,
                            swdft_plan_inverse};

/* ISO C has no cast from dlsym's result to a function pointer. */
static bool look_for(void *library, const char *name, void *function_pointer)
{
    void *address = dlsym(library, name);
    memcpy(function_pointer, &address, sizeof address);
    return address;
}

static void find(void *library, const char *name, void *function_pointer)
{
    if (!look_for(library, name, function_pointer))
        give_up("%s", dlerror());
}

build build_load(const char *path)
{
    /* A bare file name would match the linked library's soname. */
    char absolute[PATH_MAX];
    if (!realpath(path, absolute))
        give_up("cannot find %s", path);
    /* With its own symbols first, its calls to public functions stay inside it. */
    void *library = dlopen(absolute, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
    if (!library)
        give_up("%s", dlerror());
    build b = {.path = path};
    find(library, "swdft_plan_create", &b.plan_create);
    find(library, "swdft_plan_destroy", &b.plan_destroy);
    find(library, "swdft_run", &b.run);
    find(library, "swdft_last_error", &b.last_error);
    find(library, "swdft_stream_create", &b.stream_create);
    find(library, "swdft_stream_push", &b.stream_push);
    find(library, "swdft_stream_flush", &b.stream_flush);
    find(library, "swdft_stream_destroy", &b.stream_destroy);
    look_for(library, "swdft_plan_average", &b.plan_average);
    look_for(library, "swdft_plan_filter", &b.plan_filter);
    look_for(library, "swdft_plan_inverse", &b.plan_inverse);
    if (b.run == linked_build.run)
        give_up("%s is the library that the benchmark is linked with", path);
    return b;
}

void build_must(const build *b, swdft_status status)
{
    if (status)
        give_up("%s: %s", b->path ? b->path : "swdft", b->last_error());
}

swdft_plan *build_plan(const build *b, const swdft_desc *desc)
{
    swdft_plan *plan;
    build_must(b, b->plan_create(&plan, desc));
    return plan;
}

void build_run(const build *b, const swdft_plan *plan, const void *in, const swdft_job *job)
{
    build_must(b, b->run(plan, in, job));
}
