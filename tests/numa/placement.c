/* placement tiled|whole fresh|used [PAGES]
 * Runs one transform and reports how many pages of its workspace, and of an output from the
 * allocator, lie on the node of the threads that write them. Needs two NUMA nodes or more: run it
 * on such a machine, or through scripts/check-numa.sh. A `used` plan has run before on a team of
 * one thread, as it does inside a parallel region, so its workspace starts out on a single node.
 *
 * It takes the library's word for nothing. Mappings are seen by standing in for mmap, writers by
 * making pages read-only before each parallel region and catching the faults, and a page's node by
 * asking the kernel. Faults are slow under emulation, so PAGES limits those watched in each mapping
 * to an evenly spaced sample. */
#include <hwloc.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <swdft.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "run/team.h"

enum { EXIT_MISPLACED = 1, EXIT_BROKEN = 2, REQUIRED_PERCENT = 95, MOST_MAPPINGS = 4096 };
enum kind { UNWATCHED, OUTPUT, WORKSPACE };

struct sample {
    atomic_uint writers; /* a mask of nodes */
    atomic_bool armed;
};

static struct mapping {
    enum kind kind;
    char *start;
    size_t bytes, spacing, count; /* spacing: bytes between samples */
    struct sample *samples;
} mappings[MOST_MAPPINGS];

static atomic_size_t mapping_count;
static enum kind recording; /* what the mappings now being made are for */
static bool watching;
static size_t page_bytes, most_samples = SIZE_MAX;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "placement: %s\n", what);
        _exit(EXIT_BROKEN);
    }
}

/* The C library's own mappings, such as thread stacks, do not come through here. */
static void *record(char *start, size_t bytes)
{
    if (start == MAP_FAILED || !recording) // NOLINT(performance-no-int-to-ptr)
        return start;
    const size_t slot = mapping_count++;
    const size_t spacing = (bytes / page_bytes / most_samples | 1) * page_bytes;
    const size_t count = (bytes - 1) / spacing + 1;
    struct sample *samples = calloc(count, sizeof *samples);
    require(slot < MOST_MAPPINGS && samples, "too many mappings");
    mappings[slot] = (struct mapping){recording, start, bytes, spacing, count, samples};
    return start;
}

void *__real_mmap64(void *address, size_t bytes, int protection, int flags, int fd, off_t offset);
void __real_sw_team_run(size_t workers, void (*task)(void *, const sw_member *), void *context);

void *__wrap_mmap64(void *address, size_t bytes, int protection, int flags, int fd, off_t offset)
{
    return record(__real_mmap64(address, bytes, protection, flags, fd, offset), bytes);
}

void __wrap_sw_team_run(size_t workers, void (*task)(void *, const sw_member *), void *context)
{
    for (struct mapping *m = mappings; watching && m < mappings + mapping_count; m++)
        for (size_t i = 0; i < m->count; i++)
            if (!atomic_exchange(&m->samples[i].armed, true))
                require(!mprotect(m->start + i * m->spacing, page_bytes, PROT_READ), "no mprotect");
    __real_sw_team_run(workers, task, context);
}

static void on_fault(int signal_number, siginfo_t *info, void *context)
{
    (void)context;
    for (struct mapping *m = mappings; m < mappings + mapping_count; m++) {
        const size_t offset = (uintptr_t)info->si_addr - (uintptr_t)m->start;
        if (offset >= m->bytes)
            continue;
        const size_t i = offset / m->spacing;
        unsigned cpu, node;
        getcpu(&cpu, &node);
        m->samples[i].writers |= 1U << node;
        m->samples[i].armed = false;
        mprotect(m->start + i * m->spacing, page_bytes, PROT_READ | PROT_WRITE);
        return;
    }
    signal(signal_number, SIG_DFL);
}

static bool report(hwloc_topology_t topology, enum kind kind, size_t bytes)
{
    size_t mapped = 0, written = 0, local = 0, samples = 0;
    unsigned all_writers = 0;
    hwloc_nodeset_t home = hwloc_bitmap_alloc();
    for (const struct mapping *m = mappings; m < mappings + mapping_count; m++) {
        for (size_t i = 0; m->kind == kind && i < m->count; i++) {
            const unsigned writers = m->samples[i].writers;
            mapped += m->spacing;
            if (!writers)
                continue;
            require(!hwloc_get_area_memlocation(topology, m->start + i * m->spacing, 1, home,
                                                HWLOC_MEMBIND_BYNODESET),
                    "the kernel does not tell where pages are");
            samples++;
            written += m->spacing;
            local += hwloc_bitmap_to_ulong(home) == writers ? m->spacing : 0;
            all_writers |= writers;
        }
    }
    hwloc_bitmap_free(home);
    require(written && mapped >= bytes, "some memory went unseen");
    const double percent = 100.0 * (double)local / (double)written;
    printf("%s %s: %.1f%% of %zu pages, written from %d nodes%s",
           kind == OUTPUT ? "output" : "workspace",
           percent >= REQUIRED_PERCENT ? "local" : "MISPLACED", percent, samples,
           __builtin_popcount(all_writers), kind == OUTPUT ? "; " : "\n");
    return percent >= REQUIRED_PERCENT;
}

int main(int argc, char **argv)
{
    most_samples = argc > 3 ? strtoul(argv[3], NULL, 10) : most_samples;
    require(argc >= 3 && most_samples, "usage: placement tiled|whole fresh|used [PAGES]");
    page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    hwloc_topology_t topology;
    require(!hwloc_topology_init(&topology) && !hwloc_topology_load(topology), "no topology");
    const int nodes = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE);
    require(nodes >= 2 && nodes <= 32, "this needs 2 to 32 NUMA nodes");
    const struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO};
    require(!sigaction(SIGSEGV, &action, NULL), "no fault handler");

    /* The larger output gets huge pages, and the smaller one small pages. */
    const bool whole = !strcmp(argv[1], "whole");
    const swdft_desc desc = {.size = sizeof desc,
                             .rank = 2,
                             .shape = {whole ? 63 : 151, 144},
                             .window = {16, 16},
                             .schedule = whole ? SWDFT_SCHEDULE_WHOLE : SWDFT_SCHEDULE_TILED};
    swdft_plan *plan;
    swdft_layout layout = {.size = sizeof layout};
    require(!swdft_plan_create(&plan, &desc) && !swdft_plan_layout(plan, &layout), "no plan");
    double *in = calloc(desc.shape[0] * desc.shape[1], 2 * sizeof *in);
    void *out;
    recording = OUTPUT;
    require(in && !swdft_alloc_output(plan, &out), "no buffers");
    for (size_t i = 0; i < 2 * desc.shape[0] * desc.shape[1]; i++)
        in[i] = drand48();
    /* As many programs do. Left to first touch, this would put it all on one node. */
    memset(out, 0, layout.output_bytes);
    recording = WORKSPACE;
    if (!strcmp(argv[2], "used")) {
        omp_set_max_active_levels(0);
        require(!swdft_execute(plan, in, out), "the first execution failed");
        omp_set_max_active_levels(1);
    }
    watching = true;
    require(!swdft_execute(plan, in, out), "the execution failed");

    const bool output_placed = report(topology, OUTPUT, layout.output_bytes);
    const bool workspace_placed = report(topology, WORKSPACE, layout.workspace_bytes);
    swdft_free(out);
    free(in);
    swdft_plan_destroy(plan);
    hwloc_topology_destroy(topology);
    return output_placed && workspace_placed ? EXIT_SUCCESS : EXIT_MISPLACED;
}
