"""Uses /dev/scil/sas in the ways that the packaged tools do not. Prints one word for each check that holds."""
import ctypes, errno, fcntl, os, struct, subprocess, sys, threading

SG_IO, TO_DEVICE, FROM_DEVICE = 0x2285, -2, -3
V3, V4 = "iiBBHIPPPIIiPBBBBHHiII4x", "iIIIQQIIIIQIIIIQQIIQIIIIIIIIiiQII"
address, buffer = ctypes.addressof, ctypes.create_string_buffer


def v3(fd, cdb, direction, parts):
    """Returns the status, the sense and the residual. The data goes through a scatter list."""
    command, sense = buffer(cdb), buffer(32)
    scatter = buffer(b"".join(struct.pack("PN", address(part), len(part)) for part in parts))
    fields = [ord("S"), direction, len(cdb), 32, len(parts), sum(map(len, parts)), address(scatter), address(command), address(sense)]
    header = bytearray(struct.pack(V3, *fields, *[0] * 13))
    fcntl.ioctl(fd, SG_IO, header)
    result = struct.unpack(V3, header)
    return result[13], sense.raw[: result[16]], result[19]


def block_cdb(opcode, lba):
    return struct.pack(">BBIBHB", opcode, 0, lba, 0, 1, 0)


def round_trip(fd, lba):
    data, halves = os.urandom(512), [buffer(300), buffer(212)]
    assert v3(fd, block_cdb(0x2A, lba), TO_DEVICE, [buffer(data[:7], 7), buffer(data[7:], 505)]) == (0, b"", 0)
    assert v3(fd, block_cdb(0x28, lba), FROM_DEVICE, halves) == (0, b"", 0)
    assert halves[0].raw + halves[1].raw == data


def fails_with(code, action):
    try:
        action()
    except OSError as error:
        return error.errno == code


if len(sys.argv) > 1:
    sys.exit(round_trip(int(sys.argv[1]), 1))

fd = os.open("/dev/scil/sas", os.O_RDWR)
assert v3(fd, bytes([0x12, 0, 0, 0, 200, 0]), FROM_DEVICE, [buffer(200)]) == (0, b"", 104)
status, sense, residual = v3(fd, block_cdb(0x28, 0xFFFFFFF0), FROM_DEVICE, [buffer(512)])
assert (status, sense[2], sense[12], residual) == (2, 5, 0x21, 512)
print("residual")

cdb, data = buffer(bytes([0x12, 0, 0, 0, 200, 0])), buffer(200)
header = bytearray(struct.pack(V4, ord("Q"), 0, 0, 6, address(cdb), *[0] * 9, 200, 0, address(data), *[0] * 16))
fcntl.ioctl(fd, SG_IO, header)
assert (data.raw[8:12], struct.unpack(V4, header)[28]) == (b"SCIL", 104)
print("v4")

sys.stdout.flush()
child, finished = os.fork(), []
work = lambda lba: finished.append([round_trip(fd, lba) for _ in range(25)])
threads = [threading.Thread(target=work, args=(100 * bool(child) + lba,)) for lba in range(8)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
if child == 0:
    os._exit(len(finished) != 8)
assert len(finished) == 8 and os.waitpid(child, 0)[1] == 0
print("threads-and-fork")

copy = os.dup(fd)
os.close(fd)
subprocess.run([sys.executable, __file__, str(copy)], pass_fds=[copy], check=True)
print("dup-and-exec")

libc = ctypes.CDLL(None)
libc.fopen.restype, libc.realpath.restype = ctypes.c_void_p, ctypes.c_char_p
round_trip(libc.fileno(ctypes.c_void_p(libc.fopen(b"/dev/scil/sas", b"r+"))), 0)
assert libc.fopen(b"/dev/scil/none", b"w") is None
for out in None, buffer(4096):
    found = [libc.realpath(path, out) for path in (b"/dev/scil/sas", b"/dev/scil/none", b"/dev/../dev/null")]
    assert found == [b"/dev/scil/sas", None, b"/dev/null"]
print("fopen-and-realpath")

with open(os.devnull) as other:
    assert fails_with(errno.ENOTTY, lambda: round_trip(other.fileno(), 0))
print("others-untouched")

subprocess.run(["scil", "ctl", "pull", "sas"], check=True)
assert fails_with(errno.ENODEV, lambda: round_trip(copy, 0)) and os.listdir("/dev/scil") == ["sata"]
subprocess.run(["scil", "ctl", "insert", "sas"], check=True)
assert fails_with(errno.ENODEV, lambda: round_trip(copy, 0))
round_trip(os.open("/dev/scil/sas", os.O_RDWR), 0)
print("vanished")
