/* The published tables of an echo server's RPS. */
#ifndef LAB_REPRODUCE_SERVERS_H
#define LAB_REPRODUCE_SERVERS_H

#include "lab/reproduce/published.h"

extern const struct published published_interval, published_affinity, published_processes;

#endif
