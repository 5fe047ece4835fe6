#include "lab/screen/canvas.h"

#include "common/program.h"
#include "common/terminal.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

static SCREEN *screen;
static bool utf8;
static bool colour;

/* For a signal handler, which cannot call curses. */
static struct termios modes_before;
static char farewell[128];

static void on_fatal_signal(int signo) {
  tcsetattr(STDIN_FILENO, TCSANOW, &modes_before);
  if (write(STDOUT_FILENO, farewell, strlen(farewell)) < 0)
    farewell[0] = '\0';
  raise(signo); /* the handler was reset on entry */
}

static const char *capability(const char *name) {
  const char *sequence = tigetstr(name);
  return sequence && (intptr_t)sequence != -1 && !strstr(sequence, "$<") ? sequence : "";
}

static void guard_against_signals(void) {
  static const int fatal[] = {SIGQUIT, SIGABRT, SIGSEGV, SIGBUS, SIGFPE,
                              SIGILL,  SIGUSR1, SIGUSR2, SIGALRM};
  snprintf(farewell, sizeof farewell, "%s%s%s%s", capability("sgr0"), capability("rmkx"),
           capability("cnorm"), capability("rmcup"));
  const struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = (int)SA_RESETHAND};
  for (size_t i = 0; i < COUNT_OF(fatal); i++)
    sigaction(fatal[i], &action, NULL);
}

/* The curses in a wheel cannot read the terminal types of a system, so it brings its own. */
static void offer_own_terminals(void) {
  char folder[TEXT_BYTES];
  program_folder(folder, sizeof folder);
  struct text own = text_of("%s../lib/terminfo", folder);
  const char *others = getenv("TERMINFO_DIRS");
  if (access(own.s, F_OK) == 0)
    setenv("TERMINFO_DIRS", text_of("%s:%s", others ? others : "", own.s).s, true);
}

/* Over ssh, the far end often lacks the entry of a newer terminal. Those all imitate xterm. */
static const char *known_type(void) {
  static const char *const types[] = {NULL /* TERM */, "xterm-256color", "xterm", "vt100"};
  for (size_t i = 0; i < COUNT_OF(types); i++) {
    int reason; /* without it, setupterm exits */
    if (setupterm(types[i], STDOUT_FILENO, &reason) == OK) {
      del_curterm(cur_term);
      return types[i];
    }
  }
  return NULL;
}

int canvas_open(struct error *error) {
  setlocale(LC_CTYPE, ""); /* that category alone: numbers keep their form */
  utf8 = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
  tcgetattr(STDIN_FILENO, &modes_before);
  offer_own_terminals();
  screen = newterm(known_type(), stdout, stdin);
  if (!screen || !*capability("cup")) {
    canvas_close();
    const char *name = getenv("TERM");
    return fail_with(error, "cannot draw on a terminal of type '%s'", name ? name : "");
  }
  atexit(canvas_close);
  guard_against_signals();
  cbreak();
  noecho();
  keypad(stdscr, TRUE);
  set_escdelay(25);
  curs_set(0);
  colour =
      terminal_wants_colour() && has_colors() && start_color() == OK && use_default_colors() == OK;
  if (colour) {
    init_pair(INK_GOOD, COLOR_GREEN, -1);
    init_pair(INK_BAD, COLOR_RED, -1);
    init_pair(INK_ACCENT, COLOR_MAGENTA, -1);
  }
  return 0;
}

void canvas_close(void) {
  if (!screen)
    return;
  endwin();
  delscreen(screen);
  screen = NULL;
}

struct box canvas_begin_frame(void) {
  erase();
  return (struct box){0, 0, LINES, COLS};
}

void canvas_end_frame(void) {
  refresh();
}

const char *canvas_glyph(const char *in_utf8, const char *ascii) {
  return utf8 ? in_utf8 : ascii;
}

static attr_t attributes(enum ink ink) {
  if (ink == INK_BOLD || ink == INK_BANNER)
    return ink == INK_BOLD ? A_BOLD : A_REVERSE;
  if (ink == INK_PLAIN)
    return A_NORMAL;
  return (colour ? COLOR_PAIR(ink) : A_NORMAL) | (ink == INK_ACCENT ? A_BOLD : A_NORMAL);
}

static int put_span(int row, int column, enum ink ink, const char *text, const char *end) {
  attrset((int)attributes(ink));
  for (int length; text < end; text += length, column++) {
    for (length = 1; (text[length] & 0xc0) == 0x80;)
      length++;
    if (row < 0 || row >= LINES || column < 0 || column >= COLS)
      continue;
    if (length == 1 || utf8)
      mvaddnstr(row, column, text, length);
    else
      mvaddch(row, column, strncmp(text, "\u00b5", 2) == 0 ? 'u' : '?');
  }
  return column;
}

int canvas_put(int row, int column, enum ink ink, const char *text) {
  return put_span(row, column, ink, text, text + strlen(text));
}

void canvas_paragraph(struct box box, enum ink ink, const char *text) {
  for (int row = 0; row < box.height && *text; row++) {
    size_t length = text_line_length(text, (size_t)box.width);
    put_span(box.top + row, box.left, ink, text, text + length);
    text += length + strspn(text + length, " ");
  }
}

int canvas_key(int64_t deadline) {
  timeout((int)((max64(deadline - clock_now(), 0) + MS - 1) / MS));
  int key = getch();
  struct pollfd input = {.fd = STDIN_FILENO};
  if (key != ERR)
    return key;
  return poll(&input, 1, 0) > 0 ? CANVAS_GONE : CANVAS_NO_KEY;
}
