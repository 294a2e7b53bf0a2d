/* A threshold filter or an inverse of a signal, done with an ordinary FFT library on the same
 * threads. Each sample is finished while it is in cache, and written once. */
#ifndef BENCH_SIGNAL_PEER_H
#define BENCH_SIGNAL_PEER_H

#include "peer.h"

typedef struct signal_peer signal_peer;

/* It takes `batch_bytes` of spectra in a call. With COPIED they pass through a buffer, and with
 * STRIDED an inverse reads them where they are stored. Null unless the workload has one axis and
 * suits the peers' synthesis, and the library can do it. */
signal_peer *signal_peer_open(workload *w, const backend *library, strategy how,
                              size_t batch_bytes);
void signal_peer_run(signal_peer *p);
void signal_peer_close(signal_peer *p);

#endif
