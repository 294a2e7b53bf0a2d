/* Entry points that tell about the library and the machine. */
#include "platform/cpu.h"
#include "platform/fp_env.h"
#include "platform/sizes.h"
#include "platform/stores.h"
#include "platform/topology.h"
#include "run/team.h"

#include <stdio.h>
#include <swdft.h>

const char *swdft_version(void)
{
    return SWDFT_VERSION;
}

const char *swdft_machine_describe(void)
{
    static _Thread_local char text[512];
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_PLANNING);
    const sw_topology *machine = sw_topology_get();
    char supported[64] = "";
    for (size_t i = 0, length = 0; i < SW_ISA_COUNT; i++)
        if (sw_isa_supported((sw_isa)i))
            length += (size_t)snprintf(supported + length, sizeof supported - length, " %s",
                                       sw_isa_name((sw_isa)i));
    sw_isa isa;
    const bool valid = sw_isa_choose(&isa);
    snprintf(text, sizeof text,
             "kernels:    %s (supported:%s)\n"
             "threads:    %zu\n"
             "processor:  %zu cores, %zu hardware threads\n"
             "caches:     L1 %zu KiB, L2 %zu KiB, L3 %zu KiB\n"
             "stores:     %s\n"
             "NUMA nodes: %zu, placement %s\n",
             valid ? sw_isa_name(isa) : "none, since SWDFT_ISA names no supported set", supported,
             sw_team_default(), machine->cores, machine->cpus, machine->l1_bytes / SW_KIB,
             machine->l2_bytes / SW_KIB, machine->l3_bytes / SW_KIB,
             sw_stores_name(sw_stores_choose()), machine->nodes,
             machine->placing     ? "on"
             : machine->nodes > 1 ? "off"
                                  : "not needed");
    sw_fp_leave(&call);
    return text;
}
