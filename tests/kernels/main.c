/* check-kernels: checks every kernel against its reference, or times them. */
#include "checks.h"
#include "reports.h"
#include "verdict.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDS 30

static const char usage[] =
    "usage: check-kernels [--seed N]         check every build that this processor can run\n"
    "       check-kernels --time [PATTERN]   time the kernels, and what their variants gain\n"
    "       check-kernels --costs [PATTERN]  measure the constants of the cost model\n"
    "SWDFT_ISA chooses the instruction set to time. SWDFT_TEST_SCALE multiplies the number of\n"
    "cases, or of rounds.\n";

static const char *build_name(const sw_kernels *kernels)
{
    static char name[32];
    snprintf(name, sizeof name, "%s %s", sw_isa_name(kernels->isa),
             sw_is_single(kernels) ? "f32" : "f64");
    return name;
}

static int check(uint64_t seed, double scale)
{
    bool failed = !sw_isa_supported(SW_ISA_BASELINE);
    verdict_report_crashes();
    for (sw_isa isa = 0; isa < SW_ISA_COUNT; isa++) {
#ifdef __x86_64__
        if (!sw_isa_supported(isa))
            printf("skipped: %s, which this processor or build lacks\n", sw_isa_name(isa));
#endif
        for (int single = 0; single < 2 && sw_isa_supported(isa); single++) {
            const sw_kernels *kernels = sw_kernels_get(isa, single);
            const check_options options = {build_name(kernels), seed, scale};
            const size_t cases = check_steps(kernels, &options) + check_others(kernels, &options);
            const size_t failures = verdict_close(kernels);
            printf("%s: %zu cases, %zu failures\n", options.build, cases, failures);
            fflush(stdout);
            failed |= failures > 0 || cases == 0;
        }
    }
    return failed;
}

static int measure(bool costs, const char *pattern, size_t rounds)
{
    sw_isa isa;
    if (!sw_isa_choose(&isa)) {
        fputs("check-kernels: SWDFT_ISA names no instruction set of this processor\n", stderr);
        return 2;
    }
    for (int single = 0; single < 2; single++) {
        const sw_kernels *kernels = sw_kernels_get(isa, single);
        printf("== %s ==\n", build_name(kernels));
        if (costs) {
            report_costs(kernels, pattern, rounds);
        } else {
            report_shortcuts(kernels, pattern, rounds);
            report_alternatives(kernels, pattern, rounds);
        }
    }
    return 0;
}

int main(int argc, char **argv)
{
    const char *text = getenv("SWDFT_TEST_SCALE");
    const double scale = text ? strtod(text, NULL) : 1;
    if (!(scale > 0 && scale <= 1e6)) {
        fputs("check-kernels: SWDFT_TEST_SCALE must be a positive number, up to 1e6\n", stderr);
        return 2;
    }
    if (argc == 1)
        return check(0, scale);
    if (argc == 3 && !strcmp(argv[1], "--seed")) {
        char *end;
        const uint64_t seed = strtoull(argv[2], &end, 10);
        if (end > argv[2] && !*end)
            return check(seed, scale);
    }
    const bool costs = !strcmp(argv[1], "--costs");
    if (argc <= 3 && (costs || !strcmp(argv[1], "--time")))
        return measure(costs, argc == 3 ? argv[2] : "", sw_max((size_t)(ROUNDS * scale), 1));
    fputs(usage, stderr);
    return 2;
}
