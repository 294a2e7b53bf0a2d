#include "verdict.h"

#include "sandbox.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MOST_REPORTS 10
#define MOST_ENTRIES 256

static const struct {
    const char *name;
    bool keeps_bits; /* it depends on the call, and not just on the step */
} shortcuts[SW_SHORTCUTS] = {
    [SW_SHORTCUT_SLIDE] = {"SLIDE", true},
    [SW_SHORTCUT_SHORT_ROWS] = {"SHORT_ROWS", true},
    [SW_SHORTCUT_UNIT_TWIDDLE] = {"UNIT_TWIDDLE", false},
    [SW_SHORTCUT_FIXED_RADIX] = {"FIXED_RADIX", false},
    [SW_SHORTCUT_FIXED_STORES] = {"FIXED_STORES", true},
    [SW_SHORTCUT_SHORT_MATRIX] = {"SHORT_MATRIX", false},
    [SW_SHORTCUT_UNIT_HOP] = {"UNIT_HOP", true},
    [SW_SHORTCUT_MORE_SUMS] = {"MORE_SUMS", true},
    [SW_SHORTCUT_ADJACENT] = {"ADJACENT", true},
    [SW_SHORTCUT_TRANSPOSED] = {"TRANSPOSED", true},
};

static char current[400];
static size_t failures, entry_count;
static const void *entries[MOST_ENTRIES];
static unsigned offered;
static struct sigaction on_crash;

const char *shortcut_name(sw_shortcut shortcut)
{
    return shortcuts[shortcut].name ? shortcuts[shortcut].name : "(unnamed)";
}

void verdict_case(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(current, sizeof current, format, arguments);
    va_end(arguments);
}

void verdict(const char *how, const char *fault)
{
    if (fault && failures++ < MOST_REPORTS)
        fprintf(stderr, "FAILED %s\n    %s: %s\n", current, how, fault);
}

static bool was_reached(const void *entry)
{
    for (size_t i = 0; i < entry_count; i++)
        if (entries[i] == entry)
            return true;
    return false;
}

void verdict_reached(const void *entry)
{
    if (!was_reached(entry) && entry_count < MOST_ENTRIES)
        entries[entry_count++] = entry;
}

void verdict_on_bits(const char *how, uint64_t digest)
{
    const char *fault = sandbox_fault();
    verdict(how, fault ? fault : sandbox_digest() == digest ? NULL : "the bits differ");
}

typedef struct trial {
    void (*run)(void *context, sw_probe *probe);
    void *context;
} trial;

/* Doing without one shortcut may bring others on offer. */
static void forbid_each(trial t, sw_probe before, uint64_t digest)
{
    offered |= before.offered;
    for (unsigned s = 0; s < SW_SHORTCUTS; s++) {
        if (!((before.offered & ~before.forbidden) >> s & 1))
            continue;
        char how[80];
        sw_probe probe = {0, before.forbidden | 1U << s};
        snprintf(how, sizeof how, "without %s (mask %#x)", shortcut_name(s), probe.forbidden);
        sandbox_restore();
        t.run(t.context, &probe);
        if (shortcuts[s].keeps_bits)
            verdict_on_bits(how, digest);
        else
            verdict(how, sandbox_fault());
        probe.offered &= ~before.offered;
        forbid_each(t, probe, sandbox_digest());
    }
}

uint64_t verdict_on_shortcuts(void (*run)(void *context, sw_probe *probe), void *context)
{
    sw_probe probe = {0};
    run(context, &probe);
    verdict("against the reference", sandbox_fault());
    const uint64_t digest = sandbox_digest();
    forbid_each((trial){run, context}, probe, digest);
    return digest;
}

/* Goes by address, so that a new member of a table cannot be forgotten. */
static void require_entries(const char *name, const void *table, size_t from, size_t size)
{
    for (size_t at = from; at < size; at += sizeof(sw_step_fn)) {
        const char *entry = (const char *)table + at;
        sw_step_fn function;
        memcpy(&function, entry, sizeof function);
        verdict_case("the entry at byte %zu of %s", at, name);
        verdict("coverage", function && !was_reached(entry) ? "no case reaches it" : NULL);
    }
}

size_t verdict_close(const sw_kernels *kernels)
{
    verdict_reached(&kernels->positions);
    verdict_reached(&kernels->reductions);
    require_entries("sw_reductions", kernels->reductions, 0, sizeof *kernels->reductions);
    require_entries("sw_reductions of lone windows", kernels->lone->reductions, 0,
                    sizeof *kernels->reductions);
    require_entries("sw_kernels", kernels, offsetof(sw_kernels, node_steps), sizeof *kernels);
    require_entries("sw_position_kernels", kernels->positions, 0, sizeof *kernels->positions);
    for (unsigned s = 0; s < SW_SHORTCUTS; s++) {
        verdict_case("shortcut %u, %s", s, shortcut_name(s));
        verdict("coverage", offered >> s & 1 ? NULL : "no case offers it");
    }
    const size_t found = failures;
    failures = entry_count = offered = 0;
    return found;
}

/* The access then faults again, and goes to a sanitizer's handler or to the default. */
static void name_the_case(int signal)
{
    const char prefix[] = "\nCRASHED ";
    if (write(STDERR_FILENO, prefix, sizeof prefix - 1) > 0 &&
        write(STDERR_FILENO, current, strlen(current)) > 0)
        (void)!write(STDERR_FILENO, prefix, 1);
    sigaction(signal, &on_crash, NULL);
}

void verdict_report_crashes(void)
{
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = name_the_case}, &on_crash);
}
