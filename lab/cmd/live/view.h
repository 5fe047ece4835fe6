/* All that the live screen shows. The session fills it in, and screen.c draws it. */
#ifndef LAB_CMD_LIVE_VIEW_H
#define LAB_CMD_LIVE_VIEW_H

#include "lab/result/axes.h"
#include "lab/result/run.h"

#define HISTORY_POINTS 1024

struct point {
  double rps;
  char mark[20]; /* what changed just before it, or empty */
};

struct view {
  struct setup setup;
  const char *python; /* the interpreter on stage, or NULL for convoy-server */
  struct run run;     /* the recent figures; blank at first */
  json_t *lanes;      /* the server's reply to `lanes`, or NULL */
  double baseline_rps;
  double lone_work; /* units a second for one thread with a core to itself */
  int64_t oldest_request;
  double quota; /* in CPUs, or NaN */
  int64_t zoom;
  struct point history[HISTORY_POINTS]; /* a ring */
  size_t history_count;

  bool paused;
  bool help;
  const char *caption; /* the tour's, or NULL */
  struct text notice;  /* shown in place of the sentence until notice_until */
  int64_t notice_until;
};

#endif
