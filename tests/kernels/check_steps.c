/* Checks the steps: their values, and that no way of dividing up a call changes a bit. */
#include "checks.h"
#include "random.h"
#include "reference.h"
#include "step_cases.h"
#include "verdict.h"

#include <stdio.h>

static void run_call(const rig *r, sw_call call)
{
    (*rig_entry(r))(&r->step, &call);
    if (call.destination == SW_TO_STREAMED)
        tested->fence();
}

static void run_whole(void *context, sw_probe *probe)
{
    const rig *r = context;
    sw_call call = r->call;
    call.parts = 0;
    call.probe = probe;
    run_call(r, call);
}

/* A value that two parts wrote would count twice. */
static void check_parts(rig *r, uint64_t digest)
{
    sw_call call = r->call;
    size_t changes = 0;
    for (call.part = 0; call.part < call.parts; call.part++) {
        sandbox_restore();
        run_call(r, call);
        changes += sandbox_changes();
    }
    for (call.part = 0; call.part + 1 < call.parts; call.part++)
        run_call(r, call);
    verdict_on_bits("in parts", digest);
    verdict("in parts", changes > sandbox_changes() ? "they overlap" : NULL);
}

static void skip_trees(sw_trees *trees, size_t count)
{
    if (trees->wrap == SIZE_MAX)
        trees->base += count * trees->stride;
    else
        trees->at = (trees->at + count * trees->stride) % trees->wrap;
}

static void check_two_calls(const rig *r, uint64_t digest)
{
    const sw_step *s = &r->step;
    sw_call head = r->call, tail = r->call;
    sw_scan scan = r->scan;
    head.windows = between(1, r->call.windows - 1);
    head.lead = head.parts = tail.parts = 0;
    tail.windows -= head.windows;
    const size_t passed = head.windows * s->per_in;
    skip_trees(&tail.in, passed);
    skip_trees(&tail.out, head.windows * s->per);
    scan.first += passed;
    scan.reached = scan.first - s->per_in + s->inputs;
    tail.scan = scans(s) ? &scan : NULL;
    sandbox_restore();
    run_call(r, head);
    run_call(r, tail);
    verdict_on_bits("in two calls", digest);
}

static void check_destination(const rig *r, uint64_t digest)
{
    sw_call call = r->call;
    call.parts = 0;
    call.destination = call.destination == SW_TO_L1 ? SW_TO_MEMORY : SW_TO_L1;
    sandbox_restore();
    run_call(r, call);
    verdict_on_bits("to another destination", digest);
}

static void check_lanes(rig *r)
{
    const packing p = output_packing(&r->step, &r->call);
    const size_t trees = (r->adjoint ? input_trees : output_trees)(&r->step, &r->call);
    const size_t nodes = (r->adjoint ? input_nodes : output_nodes)(&r->step);
    bool same = true;
    sandbox_restore();
    rig_level_lanes(r);
    run_whole(r, NULL);
    for (size_t t = 0; t < trees; t++) {
        for (size_t k = 0; k < nodes; k++) {
            const char *row = node_at(r->adjoint ? &r->call.in : &r->call.out, t, k);
            for (size_t part = 0; part < parts_of(p); part++)
                for (size_t lane = 1; lane < r->call.lanes; lane++)
                    same &= integer_at(row, slot_of(p, lane, part)) ==
                            integer_at(row, slot_of(p, 0, part));
        }
    }
    verdict("with equal lanes", same ? NULL : "their bits differ");
}

static void describe(const char *name, size_t number, const rig *r)
{
    const sw_step *s = &r->step;
    const sw_call *c = &r->call;
    const bool level = is_level(s);
    verdict_case("%s, case %zu: inputs %zu, shift %zu, nodes %zu, keep %zu, per %zu, per_in %zu, "
                 "windows %zu, lead %zu, lanes %zu, destination %d%s%s%s%s%s%s%s",
                 name, number, s->inputs, s->shift, s->nodes, s->keep, s->per, s->per_in,
                 c->windows, c->lead, c->lanes, (int)c->destination, s->real ? ", real" : "",
                 level && s->level.mirrored ? ", mirrored" : "",
                 level && s->level.slides ? ", slides" : "", r->in_wraps ? ", input wraps" : "",
                 r->out_wraps ? ", output wraps" : "", r->in_place ? ", in place" : "",
                 c->powers ? ", powers" : "");
}

static void check_rig(rig *r)
{
    sandbox_freeze();
    (r->adjoint ? reference_adjoint : reference_step)(&r->step, &r->call);
    verdict_reached(rig_entry(r));
    const uint64_t digest = verdict_on_shortcuts(run_whole, r);
    check_destination(r, digest);
    if (r->call.parts)
        check_parts(r, digest);
    /* The adjoint of a scan takes a block at once. */
    if (r->call.windows > 1 && !(r->adjoint && scans(&r->step)))
        check_two_calls(r, digest);
    if (r->call.lanes > 1)
        check_lanes(r);
}

static size_t check_family(const sw_kernels *kernels, const check_options *options,
                           const step_family *f, sw_layout layout, bool adjoint)
{
    char name[100];
    snprintf(name, sizeof name, "%s %s%s %s", options->build, adjoint ? "adjoint " : "",
             layout_name(layout), f->name);
    const size_t cases = f->layouts >> layout & 1 ? scaled_cases(options, f->cases) : 0;
    for (size_t number = 0; number < cases; number++) {
        random_start(name, options->seed << 32 | number);
        rig r = draw_step(f, kernels, layout, number);
        if (adjoint && !draw_adjoint(&r))
            return number;
        rig_build(&r, kernels);
        describe(name, number, &r);
        check_rig(&r);
        rig_release(&r);
    }
    return cases;
}

size_t check_steps(const sw_kernels *kernels, const check_options *options)
{
    size_t done = 0;
    for (const step_family *f = step_families; f < step_families + step_family_count; f++) {
        for (sw_layout layout = 0; layout < SW_LAYOUTS; layout++)
            done += check_family(kernels, options, f, layout, false) +
                    check_family(kernels, options, f, layout, true);
    }
    return done;
}
