/* How far apart two cores are. In a virtual machine that can change from one second to the next. */
#ifndef LAB_CMD_BENCH_DISTANCE_H
#define LAB_CMD_BENCH_DISTANCE_H

/* The nanoseconds that a write takes to be seen, between the two cores of `spinners-apart`. NaN if
 * there is only one. */
double core_distance_ns(void);

#endif
