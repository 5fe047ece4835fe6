#include "lab/measure/host.h"

#include "common/cpus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The times come in ticks of 10 ms, which is too coarse for anything shorter. */
#define SHORTEST_WINDOW_S 0.1

enum column { USER, NICE, SYSTEM, IDLE, IOWAIT, IRQ, SOFTIRQ, STEAL, COLUMNS };

/* A kernel that does not time interrupts apart only samples them at its tick. That cannot fall
 * inside a hardware interrupt, so that column stays at zero. */
void host_read_stat(struct host_sample *sample, FILE *stat, const cpu_set_t *cpus) {
  double ticks[COLUMNS] = {0};
  char line[256];
  sample->cpus = 0;
  while (stat && fgets(line, sizeof line, stat) && strncmp(line, "cpu", 3) == 0) {
    char *p = line + 3;
    if (*p == ' ' || !CPU_ISSET(strtoul(p, &p, 10), cpus))
      continue;
    sample->cpus++;
    for (int column = 0; column < COLUMNS; column++)
      ticks[column] += strtod(p, &p);
  }
  double tick = sample->cpus > 0 ? 1.0 / (double)sysconf(_SC_CLK_TCK) : NAN;
  sample->idle_s = (ticks[IDLE] + ticks[IOWAIT]) * tick;
  sample->steal_s = ticks[STEAL] * tick;
  sample->interrupt_s = (ticks[IRQ] + ticks[SOFTIRQ]) * tick;
  sample->interrupts_apart = ticks[IRQ] > 0;
}

void host_sample(struct host_sample *sample) {
  struct timespec own;
  sample->throttling = quota_throttling(quota_here());
  FILE *stat = fopen("/proc/stat", "re");
  host_read_stat(sample, stat, cpus_allowed());
  sample->time = clock_now();
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &own);
  sample->own_cpu_s = (double)own.tv_sec + (double)own.tv_nsec / 1e9;
  if (stat)
    fclose(stat);
}

static double rounded(double cpus) {
  return cpus < 0 ? 0 : round(cpus * 100) / 100;
}

void host_describe(struct run *run, const struct host_sample *before,
                   const struct host_sample *after, double server_cpus) {
  double wall = to_seconds(after->time - before->time);
  wall = wall < SHORTEST_WINDOW_S ? NAN : wall;
  double steal = (after->steal_s - before->steal_s) / wall;
  double interrupts = (after->interrupt_s - before->interrupt_s) / wall;
  double busy = after->cpus - (after->idle_s - before->idle_s) / wall;
  double ours = server_cpus + (after->own_cpu_s - before->own_cpu_s) / wall;
  run->other_cpus = rounded(busy - ours - steal - (after->interrupts_apart ? interrupts : 0));
  run->steal_cpus = rounded(steal);
  run->interrupt_cpus = rounded(interrupts);
  quota_describe(run, before->throttling, after->throttling);
}
