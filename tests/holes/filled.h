/* The samples that the library puts in the holes. */
#ifndef TEST_FILLED_H
#define TEST_FILLED_H

#include "support.h"

/* Makes `filled` a problem of p's shape and type, without gaps or holes. */
void find_filled(const problem *p, problem *filled);

#endif
