#include "lab/inspect/code_table.h"

#include "common/hash.h"
#include "common/program.h"

#include <stdlib.h>
#include <string.h>

#define SLOTS ((size_t)2 * MOST_CODES)

/* Those of the standard library that are in Python, in any release. */
static const char python_modules[] =
    " PyInstaller _collections_abc _markupbase _pydatetime _pydecimal _pyio _strptime _weakrefset"
    " abc aifc annotationlib argparse ast asynchat asyncio asyncore base64 bdb binhex"
    " bisect bz2 cProfile calendar cgi cgitb chunk cmd code codecs codeop collections colorsys"
    " compileall compression concurrent configparser contextlib contextvars copy copyreg crypt"
    " csv ctypes curses dataclasses datetime dbm decimal difflib dis distutils doctest"
    " dummy_threading email encodings enum filecmp fileinput fnmatch formatter fractions ftplib"
    " functools genericpath getopt getpass gettext glob graphlib gzip hashlib heapq hmac html"
    " http imaplib imghdr imp importlib inspect io ipaddress json keyword linecache locale"
    " logging lzma mailbox mailcap mimetypes modulefinder multiprocessing netrc nntplib ntpath"
    " nturl2path numbers opcode operator optparse os pathlib pdb pickle pickletools pipes pkgutil"
    " platform plistlib poplib posixpath pprint profile profiling pstats pty py_compile pyclbr"
    " pydoc queue quopri random re reprlib rlcompleter runpy sched secrets selectors shelve shlex"
    " shutil signal site smtpd smtplib sndhdr socket socketserver sqlite3 sre_compile"
    " sre_constants sre_parse ssl stat statistics string stringprep struct subprocess sunau"
    " symbol symtable sysconfig tabnanny tarfile telnetlib tempfile textwrap threading timeit"
    " tkinter token tokenize tomllib trace traceback tracemalloc tty turtle types typing unittest"
    " urllib uu uuid venv warnings wave weakref webbrowser wsgiref xdrlib xml xmlrpc zipapp"
    " zipfile zipimport zoneinfo ";

/* What follows the last such folder, or NULL. */
static const char *below(const char *path, const char *folder) {
  const char *rest = NULL;
  for (const char *at = path; (at = strstr(at, folder)); at++)
    rest = at + strlen(folder);
  return rest;
}

static const char *within_packages(const char *path) {
  const char *rest = below(path, "/site-packages/");
  return rest ? rest : below(path, "/dist-packages/");
}

/* The folder goes on with its version, as in lib/python3.13t. */
static const char *within_python(const char *path) {
  const char *rest = below(path, "/lib/python3");
  rest = rest ? rest : below(path, "/lib64/python3");
  return rest && strchr(rest, '/') ? strchr(rest, '/') + 1 : NULL;
}

static const char *last_name(const char *start, const char *end) {
  const char *slash = memrchr(start, '/', (size_t)(end - start));
  return slash ? slash + 1 : start;
}

static bool is_launcher(const char *path) {
  const char *name = below(path, "/bin/");
  return name && !strpbrk(name, "./");
}

/* A frozen program, as from PyInstaller, has every module under a relative name. */
static bool is_frozen_python(const char *file) {
  char word[40];
  snprintf(word, sizeof word, " %.*s ", (int)strcspn(file, "./"), file);
  return strncmp(file, "<frozen ", 8) == 0 || strncmp(file, "pyimod", 6) == 0 ||
         strncmp(file, "pyi_rth", 7) == 0 || strstr(python_modules, word);
}

static enum origin origin_of(const char *file) {
  if (within_packages(file))
    return ORIGIN_PACKAGE;
  if (within_python(file) || is_launcher(file) || is_frozen_python(file))
    return ORIGIN_PYTHON;
  return *file == '<' ? ORIGIN_NO_FILE : ORIGIN_OWN;
}

/* A name such as __init__.py says nothing without its folder. */
const char *code_short_path(const struct code *code) {
  const char *file = code->file;
  const char *rest = within_packages(file) ? within_packages(file) : within_python(file);
  if (rest || *file == '<' || is_frozen_python(file))
    return rest ? rest : file;
  const char *name = last_name(file, file + strlen(file));
  return strncmp(name, "__", 2) == 0 && name > file ? last_name(file, name - 1) : name;
}

static uint64_t hash_text(uint64_t hash, const char *text) {
  return hash_bytes(hash, text, strlen(text) + 1);
}

static char *printable_copy(const char *text) {
  char *copy = must_copy(text);
  text_make_printable(copy);
  return copy;
}

/* Among so few, 64 bits of hash tell lines apart. */
bool code_table_add(struct code_table *table, const struct frame *frame, code_id *id) {
  if (!table->slots) { /* only the pages that get used count */
    table->slots = must_allocate(SLOTS, sizeof *table->slots);
    table->codes = must_allocate(MOST_CODES, sizeof *table->codes);
  }
  uint64_t hash =
      hash_text(hash_text(hash_text(HASH_START, frame->file), frame->function), frame->qualname);
  hash += ((uint64_t)frame->first_line << 20 ^ frame->line) * UINT64_C(0x9e3779b97f4a7c15);
  size_t slot = (size_t)(hash >> 32) % SLOTS;
  while (table->slots[slot] != 0 && table->codes[table->slots[slot] - 1].hash != hash)
    slot = (slot + 1) % SLOTS;
  if (table->slots[slot] == 0) {
    table->refused += table->count == MOST_CODES;
    if (table->count == MOST_CODES)
      return false;
    table->codes[table->count++] = (struct code){printable_copy(frame->file),
                                                 printable_copy(frame->function),
                                                 printable_copy(frame->qualname),
                                                 frame->line,
                                                 frame->first_line,
                                                 origin_of(frame->file),
                                                 hash};
    table->slots[slot] = (uint32_t)table->count;
  }
  *id = table->slots[slot] - 1;
  return true;
}

void code_table_free(struct code_table *table) {
  for (size_t i = 0; i < table->count; i++) {
    free(table->codes[i].file);
    free(table->codes[i].function);
    free(table->codes[i].qualname);
  }
  free(table->codes);
  free(table->slots);
  *table = (struct code_table){0};
}

/* Code without a file is the user's, as under `python -c`, unless a package called it: that is
 * what dataclasses and templates generate. */
size_t code_table_chief(const struct code_table *table, const code_id *stack, size_t depth) {
  size_t chief = 0;
  enum origin best = ORIGIN_PYTHON;
  for (size_t i = depth; i-- > 0;) {
    enum origin origin = table->codes[stack[i]].origin;
    if (origin >= best) {
      best = origin;
      chief = i;
    }
  }
  return chief;
}

static bool is_wrapper(const char *function) {
  function += strspn(function, "_");
  return strcmp(function, "inner") == 0 || strncmp(function, "wrappe", 6) == 0 ||
         strncmp(function, "decorat", 7) == 0;
}

size_t code_table_call(const struct code_table *table, const code_id *stack, size_t chief) {
  size_t call = chief > 0 ? chief - 1 : 0;
  while (call > 0 && is_wrapper(table->codes[stack[call]].function))
    call--;
  return call;
}
