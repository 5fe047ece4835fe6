#include "lab/inspect/access.h"

#include "common/procfile.h"
#include "common/program.h"
#include "lab/inspect/family.h"
#include "lab/inspect/rights.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/uio.h>
#include <sys/wait.h>

#define ANSWER_WITHIN (20 * MS)

static const char unknown_version[] =
    "this release of Convoy reads the stacks of " READABLE_VERSIONS ". Try a newer release";

static const char *no_right(void) {
  return rights_needed("to read its stacks", RIGHT_TO_TRACE);
}

static struct stack stack;

int memory_open(pid_t pid) {
  return open(text_of("/proc/%d/mem", (int)pid).s, O_RDONLY | O_CLOEXEC);
}

static bool copy(const struct memory *memory, uint64_t address, void *to, size_t size) {
  return pread((int)memory->source, to, size, (off_t)address) == (ssize_t)size;
}

void access_open(struct access *access, int memory, const char *python, bool is_free_threaded) {
  const struct layout *layout = layout_of(python, is_free_threaded);
  *access = (struct access){.obstacle = !layout ? unknown_version : memory < 0 ? no_right() : NULL};
  if (access->obstacle) {
    if (memory >= 0)
      close(memory);
    return;
  }
  access->reader = must_allocate(1, sizeof *access->reader);
  access->reader->heap.layout = layout;
  access->reader->heap.memory.copy = copy;
  access->reader->heap.memory.source = memory;
}

void access_open_record(struct access *access, int memory, const struct board_process *record) {
  access_open(access, memory, text_of("%.*s", (int)sizeof record->python, record->python).s,
              record->threading != THREADING_USUAL);
}

/* Returns the memory of `pid`, if that is the process at `index`; or -1. */
static int open_if_owner(pid_t pid, const struct board *board, size_t index) {
  uint32_t owner = 0;
  int memory = memory_open(pid);
  if (memory < 0 ||
      (pread(memory, &owner, sizeof owner, (off_t)board->processes[index].owner_at) > 0 &&
       owner == index + 1))
    return memory;
  close(memory);
  return -1;
}

void access_open_own(struct access *access, const struct board_map *map, size_t index) {
  struct board_process *record = &map->board->processes[index];
  pid_t pid = record->is_foreign ? 0 : (pid_t)map->board->process_owners[index];
  int memory = pid != 0 ? open_if_owner(pid, map->board, index) : -1;
  size_t count = 0;
  struct relative *family = pid == 0 ? family_list(&(struct relative){getpid()}, &count) : NULL;
  for (size_t i = 1; i < count && memory < 0; i++)
    if ((memory = open_if_owner(family[i].pid, map->board, index)) >= 0)
      pid = family[i].pid;
  free(family);
  access_open_record(access, memory, record);
  access->pid = pid;
  access->record = record;
  if (access->obstacle == no_right() && pid != 0)
    access->mailbox = board_mailbox(map->board, map->parts);
  else
    record->read_by = access->reader ? READ_BY_CONVOY : READ_BY_NOBODY;
  if (access->obstacle == no_right()) /* it may only have ended; if not, it will ask */
    access->obstacle = pid == 0 ? no_right() : NULL;
}

/* -1 if that is not known. Before Linux 5.9 it is known only if there is none. */
static double filters_of(const char *task) {
  struct procfile file;
  const char *status = procfile_read(&file, "/proc/%s/status", task);
  double count = procfile_number(status, "\nSeccomp_filters");
  return procfile_number(status, "\nSeccomp:") == 0 ? 0 : count > 0 ? count : -1;
}

/* Our descendants have our filters, and any that they have added. */
static bool has_only_our_filters(pid_t pid, const char *tid) {
  double count = filters_of(text_of("%d/task/%s", (int)pid, tid).s);
  return count >= 0 && count == filters_of("self");
}

static bool our_filters_let_a_process_read_itself(void) {
  static int status = -1;
  pid_t child = status == -1 ? fork() : -1;
  if (child == 0) {
    char byte = 0;
    const struct iovec place = {&byte, 1};
    prctl(PR_SET_DUMPABLE, 0);
    _exit(process_vm_readv(getpid(), &place, 1, &place, 1, 0) != 1);
  }
  if (child > 0)
    waitpid(child, &status, 0);
  return status == 0;
}

static bool may_read_itself(pid_t pid) {
  DIR *tasks = opendir(text_of("/proc/%d/task", (int)pid).s);
  bool may = tasks != NULL;
  for (const struct dirent *entry; may && (entry = readdir(tasks));)
    may = *entry->d_name == '.' || has_only_our_filters(pid, entry->d_name);
  if (tasks)
    closedir(tasks);
  return may && our_filters_let_a_process_read_itself();
}

static void give_up(struct access *access) {
  access->record->read_by = READ_BY_NOBODY;
  access->mailbox = NULL;
  access->obstacle = no_right();
}

void access_attend(struct access *access) {
  uint64_t by = access->mailbox ? access->record->read_by : READ_BY_CONVOY;
  if (by == READ_BY_ASKED && may_read_itself(access->pid))
    access->record->read_by = READ_BY_PROBE;
  else if (by == READ_BY_ASKED || by == READ_BY_NOBODY)
    give_up(access);
}

void access_close(struct access *access) {
  if (access->reader)
    close((int)access->reader->heap.memory.source);
  free(access->reader);
  *access = (struct access){0};
}

bool access_is_open(const struct access *access) {
  return access->reader || (access->mailbox && access->record->read_by == READ_BY_PROBE);
}

/* A filter that reaches the probe's thread reaches the first thread too. */
static bool ask_probe(struct access *access, uint64_t state, bool wants_name) {
  static unsigned question;
  struct mailbox *mailbox = access->mailbox;
  if (!access_is_open(access) ||
      !has_only_our_filters(access->pid, text_of("%d", (int)access->pid).s))
    return false;
  mailbox->state = state;
  mailbox->wants_name = wants_name;
  mailbox_post(&access->record->question, ++question);
  int64_t until = clock_now() + ANSWER_WITHIN;
  for (unsigned last; (last = mailbox->answered) != question && clock_now() < until;)
    mailbox_wait(&mailbox->answered, last, ANSWER_WITHIN / 4);
  return mailbox->answered == question && mailbox->is_found;
}

const struct stack *access_stack(struct access *access, uint64_t state) {
  if (access->reader)
    return reader_stack(access->reader, state, &stack) ? &stack : NULL;
  if (!ask_probe(access, state, false))
    return NULL;
  memcpy(&stack, &access->mailbox->stack, offsetof(struct stack, frames));
  stack.depth = (uint32_t)gil_least(stack.depth, MOST_FRAMES);
  for (struct frame *frame = stack.frames; frame < stack.frames + stack.depth; frame++) {
    *frame = access->mailbox->stack.frames[frame - stack.frames];
    frame->file[sizeof frame->file - 1] = frame->function[sizeof frame->function - 1] =
        frame->qualname[sizeof frame->qualname - 1] = '\0';
  }
  return &stack;
}

bool access_name(struct access *access, uint64_t state, char name[THREAD_NAME_BYTES]) {
  char read[THREAD_NAME_BYTES];
  if (access->reader ? !reader_name(access->reader, state, read) : !ask_probe(access, state, true))
    return false;
  snprintf(name, THREAD_NAME_BYTES, "%.*s", THREAD_NAME_BYTES - 1,
           access->reader ? read : access->mailbox->name);
  return true;
}
