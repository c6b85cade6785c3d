/* Each ioctl on a device is one exchange with the lab, on a connection of its own, so callers never share one. */
#include "preload.h"
#include <linux/bsg.h>
#include <linux/hdreg.h>
#include <scsi/sg.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>

#define MAX_COMMAND_BYTES 252
#define MAX_DATA_BYTES 0xffffff
#define CHECK_CONDITION_DRIVER_STATUS 0x08

enum kind { SCSI, SMP, OTHER };

/* Followed by the command and the data to send. See src/exec/ioctl-protocol.ts. */
struct request {
  uint64_t node;
  uint32_t kind, code, command_bytes, out_bytes, in_bytes, timeout_ms;
};

/* Followed by the sense and the data that was received. */
struct reply {
  uint32_t error, status, host_status, sense_bytes, in_bytes, residual, duration_ms;
};

/* One buffer or a scatter list, and the most that it is to carry. */
struct buffers {
  void *pointer;
  size_t list_length, bytes;
};

static bool move_bytes(int fd, void *start, size_t bytes, bool sending) {
  for (char *at = start; bytes > 0;) {
    ssize_t moved = sending ? send(fd, at, bytes, MSG_NOSIGNAL) : recv(fd, at, bytes, 0);
    if (moved < 0 && errno == EINTR) continue;
    if (moved == 0) errno = ENODEV;
    if (moved <= 0) return false;
    at += moved;
    bytes -= moved;
  }
  return true;
}

static bool move(int fd, struct buffers buffers, size_t bytes, bool sending) {
  if (buffers.list_length == 0) return move_bytes(fd, buffers.pointer, bytes, sending);
  for (sg_iovec_t *part = buffers.pointer; bytes > 0; part++) {
    size_t length = part->iov_len < bytes ? part->iov_len : bytes;
    if (!move_bytes(fd, part->iov_base, length, sending)) return false;
    bytes -= length;
  }
  return true;
}

/* As in Linux, the shorter of a list and its stated length wins. */
static struct buffers buffers_of(void *pointer, size_t list_length, size_t bytes) {
  size_t total = 0;
  for (size_t index = 0; pointer && index < list_length; index++) total += ((sg_iovec_t *)pointer)[index].iov_len;
  return (struct buffers){pointer, list_length, list_length > 0 && total < bytes ? total : bytes};
}

static int fail(int error) {
  errno = error;
  return -1;
}

static int exchange(struct request request, void *command, struct buffers out, struct buffers in, struct buffers sense,
                    struct reply *reply) {
  if (request.command_bytes > MAX_COMMAND_BYTES) return fail(EMSGSIZE);
  if (out.bytes > MAX_DATA_BYTES || in.bytes > MAX_DATA_BYTES) return fail(EINVAL);
  request.out_bytes = out.bytes;
  request.in_bytes = in.bytes;
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s/ioctl", lab_folder);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), connected;
  if (fd < 0) return -1;
  do connected = connect(fd, (struct sockaddr *)&address, sizeof address);
  while (connected != 0 && errno == EINTR);
  unsigned char sense_data[UINT8_MAX + 1];
  bool whole = connected == 0 && move_bytes(fd, &request, sizeof request, true) &&
               move_bytes(fd, command, request.command_bytes, true) && move(fd, out, out.bytes, true) &&
               move_bytes(fd, reply, sizeof *reply, false) && reply->sense_bytes <= sizeof sense_data &&
               reply->in_bytes <= in.bytes && move_bytes(fd, sense_data, reply->sense_bytes, false) &&
               move(fd, in, reply->in_bytes, false);
  int error = whole ? (int)reply->error : errno == EFAULT ? EFAULT : ENODEV;
  close(fd);
  if (error) return fail(error);
  if (!sense.pointer || reply->sense_bytes > sense.bytes) reply->sense_bytes = sense.pointer ? sense.bytes : 0;
  if (reply->sense_bytes) memcpy(sense.pointer, sense_data, reply->sense_bytes);
  return 0;
}

static const struct buffers NONE;

static int sg_io_v3(uint64_t node, sg_io_hdr_t *io) {
  struct request request = {node, SCSI, .command_bytes = io->cmd_len, .timeout_ms = io->timeout};
  struct buffers data = buffers_of(io->dxferp, io->iovec_count, io->dxfer_len);
  bool sends = io->dxfer_direction == SG_DXFER_TO_DEV;
  bool receives = !sends && io->dxfer_direction != SG_DXFER_NONE;
  struct reply reply;
  struct buffers sense = {io->sbp, 0, io->mx_sb_len};
  if (exchange(request, io->cmdp, sends ? data : NONE, receives ? data : NONE, sense, &reply) != 0) return -1;
  io->status = reply.status;
  io->masked_status = reply.status >> 1;
  io->msg_status = 0;
  io->sb_len_wr = reply.sense_bytes;
  io->host_status = reply.host_status;
  io->driver_status = reply.sense_bytes ? CHECK_CONDITION_DRIVER_STATUS : 0;
  io->resid = reply.residual;
  io->duration = reply.duration_ms;
  io->info = reply.status || reply.host_status ? SG_INFO_CHECK : SG_INFO_OK;
  return 0;
}

static int sg_io_v4(uint64_t node, struct sg_io_v4 *io) {
  bool smp = io->subprotocol == BSG_SUB_PROTOCOL_SCSI_TRANSPORT;
  if (io->protocol != BSG_PROTOCOL_SCSI || (!smp && io->subprotocol != BSG_SUB_PROTOCOL_SCSI_CMD)) return fail(EINVAL);
  struct request request = {node, smp ? SMP : SCSI, .command_bytes = io->request_len, .timeout_ms = io->timeout};
  struct buffers out = buffers_of((void *)io->dout_xferp, io->dout_iovec_count, io->dout_xfer_len);
  struct buffers in = buffers_of((void *)io->din_xferp, io->din_iovec_count, io->din_xfer_len);
  struct buffers sense = {(void *)io->response, 0, io->max_response_len};
  struct reply reply;
  if (exchange(request, (void *)io->request, out, in, sense, &reply) != 0) return -1;
  io->device_status = reply.status;
  io->transport_status = reply.host_status;
  io->driver_status = reply.sense_bytes ? CHECK_CONDITION_DRIVER_STATUS : 0;
  io->response_len = reply.sense_bytes;
  io->din_resid = in.bytes ? reply.residual : 0;
  io->dout_resid = in.bytes ? 0 : reply.residual;
  io->duration = reply.duration_ms;
  io->info = reply.status || reply.host_status ? SG_INFO_CHECK : SG_INFO_OK;
  return 0;
}

/* How much of its argument an ioctl reads. The lab knows how much it writes. */
static size_t argument_bytes(unsigned code) {
  if (code == HDIO_DRIVE_TASK) return 7;
  return code == SG_SCSI_RESET || code == SG_SET_RESERVED_SIZE || code == HDIO_DRIVE_CMD ? 4 : 0;
}

/* The families of SG_, SCSI_IOCTL_, BLK and HDIO_ calls. */
static bool is_for_disks(unsigned code) {
  return _IOC_TYPE(code) == 0x22 || _IOC_TYPE(code) == 0x53 || _IOC_TYPE(code) == 0x12 || _IOC_TYPE(code) == 0x03;
}

int ioctl(int fd, unsigned long code, ...) {
  va_list rest;
  va_start(rest, code);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  uint64_t node = is_for_disks(code) ? node_of(fd) : 0;
  if (!node) return NEXT(ioctl)(fd, code, argument);
  if ((unsigned)code == SG_IO) {
    if (!argument) return fail(EFAULT);
    int version = *(int *)argument;
    return version == 'S' ? sg_io_v3(node, argument) : version == 'Q' ? sg_io_v4(node, argument) : fail(ENOSYS);
  }
  struct reply reply;
  struct buffers given = {argument, 0, argument ? argument_bytes(code) : 0}, room = {argument, 0, MAX_DATA_BYTES};
  return exchange((struct request){node, OTHER, code}, NULL, given, room, NONE, &reply);
}
