/* A threshold filter or an inverse of an image, done with an ordinary FFT library on the same
 * threads. */
#ifndef BENCH_IMAGE_PEER_H
#define BENCH_IMAGE_PEER_H

#include "peer.h"

typedef struct image_peer image_peer;

/* COPIED takes each window there and back in both axes. SHARED transforms each row once for all
 * the windows above and below it, and adds their rows up before transforming them back once.
 * Either takes `abreast` neighbouring windows in a call. An inverse does only the synthesis, and
 * with one window in a call reads the spectra in place if it can. Null unless the workload has two
 * axes and suits the peers' synthesis. */
image_peer *image_peer_open(workload *w, const backend *library, strategy how, size_t abreast);
void image_peer_run(image_peer *p);
void image_peer_close(image_peer *p);

#endif
