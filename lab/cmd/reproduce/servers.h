/* The published tables of an echo server's RPS. */
#ifndef LAB_CMD_REPRODUCE_SERVERS_H
#define LAB_CMD_REPRODUCE_SERVERS_H

#include "lab/cmd/reproduce/published.h"

extern const struct published published_interval, published_affinity, published_processes;

#endif
