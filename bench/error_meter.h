/* The relative L2 error of some windows' spectra, against FFTW in long double. */
#ifndef BENCH_ERROR_METER_H
#define BENCH_ERROR_METER_H

#include "workload.h"

typedef struct error_meter error_meter;

/* For floating-point input of one or two axes, with no option. */
error_meter *error_meter_open(const workload *w);
void error_meter_add(error_meter *m, size_t window, const void *spectrum);
/* Returns the error over all that was added. */
double error_meter_close(error_meter *m);

#endif
