/* While they work, the ranks keep one non-blocking reduction in flight. It carries the slowest
 * rank's progress, and the news that a rank has failed. All see the same outcome of each round, so
 * all know which round is the last. */
#ifndef SWDFT_MPI_PULSE_H
#define SWDFT_MPI_PULSE_H

#include <stdbool.h>
#include <swdft_mpi.h>

struct pulse {
    MPI_Comm comm;
    MPI_Request request; /* start it as MPI_REQUEST_NULL, and the rest as zero */
    double sent, received;
    double slowest; /* a fraction below 1 */
    bool all_done;
    bool failed;         /* some rank has given up */
    swdft_status status; /* of the MPI calls */
};

/* Reports this rank's fraction of its work, without waiting. Returns whether to go on. */
bool swdft_mpi_pulse_poll(struct pulse *pulse, double fraction);

/* Waits for one round, on a rank that has ended well or not. Returns whether another must follow.
 */
bool swdft_mpi_pulse_wait(struct pulse *pulse, bool well);

#endif
