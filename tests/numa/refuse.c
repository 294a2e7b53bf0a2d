/* refuse mbind|affinity COMMAND...
 * Runs a command with those system calls answered by EPERM, as a container's filter does. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { EXIT_BROKEN = 2, EXIT_SKIPPED = 77 };

static int refuse(unsigned call)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return EXIT_BROKEN;
    const unsigned call = strcmp(argv[1], "mbind") ? SYS_sched_setaffinity : SYS_mbind;
    if (refuse(call) || (call == SYS_mbind && refuse(SYS_set_mempolicy))) {
        perror("refuse: no seccomp here");
        return EXIT_SKIPPED;
    }
    if (syscall(call, 0, 0, 0, 0, 0, 0) == 0 || errno != EPERM) {
        fputs("refuse: the filter has no effect\n", stderr);
        return EXIT_BROKEN;
    }
    execvp(argv[2], argv + 2);
    perror(argv[2]);
    return EXIT_BROKEN;
}
