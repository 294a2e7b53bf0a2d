/* How to write an output that is too large for the caches. */
#ifndef SW_STORES_H
#define SW_STORES_H

typedef enum sw_stores {
    SW_STORES_STREAMED, /* non-temporal */
    SW_STORES_CACHED,   /* ordinary, into lines that were prefetched */
    SW_STORES_UNKNOWN
} sw_stores;

const char *sw_stores_name(sw_stores stores);

/* The kind that SWDFT_STORES names, which may be unknown, or else the best for this machine. */
sw_stores sw_stores_choose(void);

#endif
