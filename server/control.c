#include "server/control.h"

#include "server/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* A client is served one command at a time and not read from meanwhile, so one that never reads
 * its replies costs a single reply's memory. */
struct control_client {
  uv_pipe_t pipe;
  uv_write_t write;
  struct control *control;
  char *reply;
  bool at_end;
  bool skipping; /* the rest of a line that was too long */
  size_t length;
  char input[MAX_COMMAND_BYTES + 1];
  LIST_ENTRY(control_client) link;
};

static void serve_next(struct control_client *client);

static void on_closed(uv_handle_t *handle) {
  struct control_client *client = handle->data;
  free(client->reply);
  free(client);
}

static void drop(struct control_client *client) {
  if (uv_is_closing((uv_handle_t *)&client->pipe))
    return;
  LIST_REMOVE(client, link);
  uv_close((uv_handle_t *)&client->pipe, on_closed);
}

static void on_written(uv_write_t *request, int status) {
  struct control_client *client = request->handle->data;
  free(client->reply);
  client->reply = NULL;
  if (status < 0 || uv_is_closing((uv_handle_t *)&client->pipe))
    drop(client);
  else
    serve_next(client);
}

static void send_reply(struct control_client *client, json_t *reply) {
  static char newline[] = "\n";
  uv_stream_t *stream = (uv_stream_t *)&client->pipe;
  client->reply = json_dumps(reply, DUMP_DIGITS);
  json_decref(reply);
  uv_read_stop(stream);
  uv_buf_t parts[] = {{client->reply, client->reply ? strlen(client->reply) : 0}, {newline, 1}};
  if (!client->reply || uv_write(&client->write, stream, parts, 2, on_written) < 0)
    drop(client);
}

static void on_alloc(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
  struct control_client *client = handle->data;
  (void)suggested;
  *buffer = (uv_buf_t){client->input + client->length, MAX_COMMAND_BYTES - client->length};
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  struct control_client *client = stream->data;
  (void)buffer;
  if (count < 0)
    client->at_end = true;
  else
    client->length += (size_t)count;
  serve_next(client);
}

/* Takes a line off the input, if there is one, and gives the reply that it calls for, if any. */
static bool take_line(struct control_client *client, json_t **reply) {
  const char *newline = memchr(client->input, '\n', client->length);
  bool too_long = !newline && client->length == MAX_COMMAND_BYTES;
  if (!newline && !too_long && !(client->at_end && client->length > 0))
    return false;
  size_t length = newline ? (size_t)(newline - client->input) : client->length;
  client->input[length] = '\0';

  if (client->skipping)
    *reply = NULL;
  else if (too_long)
    *reply = command_refusal("the line is too long");
  else if (strlen(client->input) < length)
    *reply = command_refusal("the line holds a zero byte");
  else
    *reply = command_answer(client->control->server, client->input);
  client->skipping = too_long;

  size_t used = length + (newline != NULL);
  client->length -= used;
  memmove(client->input, client->input + used, client->length);
  return true;
}

static void serve_next(struct control_client *client) {
  json_t *reply = NULL;
  while (!reply && take_line(client, &reply))
    continue;
  if (reply)
    send_reply(client, reply);
  else if (client->at_end)
    drop(client);
  else if (!uv_is_active((uv_handle_t *)&client->pipe))
    uv_read_start((uv_stream_t *)&client->pipe, on_alloc, on_read);
}

static void on_connection(uv_stream_t *listener, int status) {
  struct control *control = listener->data;
  struct control_client *client = status == 0 ? calloc(1, sizeof *client) : NULL;
  if (!client)
    return;
  uv_pipe_init(listener->loop, &client->pipe, 0);
  client->pipe.data = client;
  client->control = control;
  LIST_INSERT_HEAD(&control->clients, client, link);
  if (uv_accept(listener, (uv_stream_t *)&client->pipe) == 0)
    serve_next(client);
  else
    drop(client);
}

static void remove_if_stale(const struct sockaddr_un *address) {
  struct stat status;
  if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
    return;
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0)
    return;
  if (connect(fd, (const struct sockaddr *)address, sizeof *address) != 0 && errno == ECONNREFUSED)
    unlink(address->sun_path);
  close(fd);
}

/* Not uv_pipe_bind, which cuts a long path short and leaves the mode to the umask. */
static int bind_socket(const char *path, struct error *error) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (*path == '\0' || strlen(path) >= sizeof address.sun_path)
    return fail_with(error, "--control: the path must have 1 to %zu bytes",
                     sizeof address.sun_path - 1);
  memcpy(address.sun_path, path, strlen(path));
  remove_if_stale(&address);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  /* On Linux the file takes the socket's mode, so it is never open to others. */
  if (fd >= 0 && fchmod(fd, 0600) == 0 &&
      bind(fd, (struct sockaddr *)&address, sizeof address) == 0)
    return fd;
  error_set(error, "--control: cannot listen on %s: %s", path, strerror(errno));
  if (fd >= 0)
    close(fd);
  return -1;
}

int control_open(struct control *control, uv_loop_t *loop, const char *path, struct error *error) {
  int fd = bind_socket(path, error);
  if (fd < 0)
    return -1;
  control->path = path;
  uv_pipe_init(loop, &control->listener, 0);
  control->listener.data = control;
  int err = uv_pipe_open(&control->listener, fd);
  if (err == 0)
    err = uv_listen((uv_stream_t *)&control->listener, 16, on_connection);
  return err ? fail_with(error, "--control: cannot listen on %s: %s", path, uv_strerror(err)) : 0;
}

void control_close(struct control *control) {
  if (!control->path)
    return;
  while (!LIST_EMPTY(&control->clients))
    drop(LIST_FIRST(&control->clients));
  uv_close((uv_handle_t *)&control->listener, NULL);
  unlink(control->path);
  control->path = NULL;
}
