#include "lab/cmd/lend/command.h"

#include "common/cli.h"
#include "common/program.h"
#include "common/units.h"
#include "lab/observe/observed.h"
#include "settings/settings.h"

#include <stdlib.h>
#include <string.h>

#define ROUNDS 10
#define ROUND_PAUSE (50 * MS)

struct options {
  int64_t io_share;
  enum { ASK, OFF, ON } order;
};

static const struct flag flags[] = {
    {"io-share", FLAG_SHARE, offsetof(struct options, io_share), NULL,
     IO_SHARE_HELP ". Without it, each process keeps its own", LEAST_IO_SHARE, MOST_IO_SHARE},
    {0},
};

static const char about[] =
    "Switches the cure on or off in a running Python process and its workers, as the key l does in "
    "convoy top. With neither word, it prints the state of each.\v"
    "A process needs the probe: it has that after any call of the module convoy, under convoy run, "
    "or with LD_PRELOAD. The exit status is 0 if every one has obeyed, or is idle and will as it "
    "next takes the GIL. Otherwise it is 1, and each that could not be reached is named.\n\n"
    "Examples:\n"
    "  convoy lend 1234 on\n"
    "  convoy lend $(cat gunicorn.pid) on --io-share 20%\n"
    "  convoy lend 1234";

/* A process, as we left it. */
struct outcome {
  struct relative process;
  const char *refusal; /* or NULL */
  unsigned member;
  bool is_changed; /* by this visit */
};

/* Returns whether it is a Python, and still runs. */
static bool visit(struct outcome *outcome, const struct relative *root,
                  const struct options *options) {
  static struct observed observed;
  bool is_python = observed_open(&observed, &outcome->process, root);
  const struct link *link = &observed.link;
  outcome->refusal = observed_refusal_to_lend(&observed);
  if (link->family && options->order != ON) /* it is off where it cannot be on */
    outcome->refusal = NULL;
  if (!outcome->refusal) {
    outcome->is_changed =
        options->order != ASK && link_lend(link, options->order == ON, (unsigned)options->io_share);
    outcome->member = *link->member;
  }
  observed_close(&observed);
  return is_python && relative_lives(&outcome->process);
}

typedef LIST_OF(struct outcome) outcomes;

/* Parents come first. One may have forked meanwhile, so there is a round after any change. Returns
 * whether all is settled. */
static bool visit_all(outcomes *all, const struct relative *root, const struct options *options) {
  size_t count;
  struct relative *family = family_list(root, &count);
  bool is_settled = true;
  *all = (outcomes){must_resize(all->at, count, sizeof *all->at)};
  for (size_t i = 0; i < count; i++) {
    struct outcome outcome = {family[i]};
    if (visit(&outcome, root, options))
      all->at[all->count++] = outcome;
    is_settled &= !outcome.is_changed && !(outcome.member & MEMBER_HAS_YET_TO_OBEY);
  }
  free(family);
  return is_settled;
}

static void print(const struct outcome *outcome) {
  char command[160];
  unsigned share = member_share(outcome->member);
  relative_command(&outcome->process, command, sizeof command);
  printf("%7d  %-4s  %-7s  %-7s  %s\n", (int)outcome->process.pid,
         outcome->member & MEMBER_LENDS ? "on" : "off",
         share != LEND_NO_SHARE ? units_exact(QUANTITY_SHARE, share).s : "default",
         outcome->member & MEMBER_HAS_YET_TO_OBEY ? "idle" : "obeyed", command);
}

static int tell(outcomes all) {
  size_t reached = 0;
  FOR_EACH(outcome, all) {
    if (!outcome->refusal && reached++ == 0)
      puts("Process  lend  Share    State    Command");
    if (!outcome->refusal)
      print(outcome);
  }
  fflush(stdout);
  FOR_EACH(outcome, all)
    if (outcome->refusal)
      complain("cannot reach process %d (%s): %s", (int)outcome->process.pid, outcome->process.name,
               outcome->refusal);
  return reached == all.count ? EXIT_DONE : EXIT_FAILED;
}

static void parse_order(const struct cli *cli, struct options *options) {
  const char *word = cli->operand_count > 1 ? cli->operand[1] : NULL;
  if (word && strcmp(word, "on") != 0 && strcmp(word, "off") != 0)
    usage_error("'%s' is neither on nor off", text_excerpt(word, QUOTED_BYTES).s);
  options->order = !word ? ASK : strcmp(word, "on") == 0 ? ON : OFF;
  if (options->order != ON && cli_has(cli, "io-share"))
    usage_error("--io-share goes with on, as in: convoy lend 1234 on --io-share 20%%");
}

int lend_main(int argc, char **argv) {
  struct options options = {0};
  struct relative root;
  struct error error;
  outcomes all = {0};
  struct cli cli = {"PID [on|off]", about, {{flags, &options}}, .max_operands = 2};
  cli_parse(&cli, argc, argv);
  pid_t pid = cli_pid(&cli);
  parse_order(&cli, &options);
  if (relative_find(&root, pid, &error) < 0)
    return report_failure(&error);
  for (int round = 1; !visit_all(&all, &root, &options) && options.order != ASK && round < ROUNDS;
       round++)
    sleep_until(clock_now() + ROUND_PAUSE);
  int status = relative_check_root(&root, all.count > 0 ? &all.at->process : NULL, &error) < 0
                   ? report_failure(&error)
                   : tell(all);
  free(all.at);
  return status;
}
