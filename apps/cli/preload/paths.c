/*
 * /dev/scil is a folder of empty files in the lab's own. A device is opened with O_PATH, and known again by its inode,
 * so the library keeps no table of descriptors that dup, fork, exec or a thread could make stale.
 */
#include "preload.h"
#include <dirent.h>
#include <glob.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#define DEV "/dev/scil"
/* The lab marks a device's file with the sticky bit and this time. */
#define NODE_MTIME 23569
/* The major of the sg driver, and minors beyond any real device's. */
#define SG_MAJOR 21
#define MINOR_OF(inode) (0x80000 | ((inode) & 0x7ffff))

const char *lab_folder;

__attribute__((constructor)) static void find_lab(void) {
  const char *folder = getenv("SCIL_EXEC_FOLDER");
  lab_folder = folder ? strdup(folder) : NULL;
}

static const char *redirect_into(const char *path, char *buffer) {
  /* Through a volatile, because the C library promises a path that is not null and its callers do not. */
  const char *volatile given = path;
  if (!lab_folder || !given || strncmp(path, DEV, strlen(DEV)) != 0) return path;
  const char *rest = path + strlen(DEV);
  if (*rest != '\0' && *rest != '/') return path;
  return snprintf(buffer, PATH_MAX, "%s/dev%s", lab_folder, rest) < PATH_MAX ? buffer : path;
}

#define REDIRECT(path) redirect_into(path, __builtin_alloca(PATH_MAX))

static bool is_node(mode_t mode, time_t mtime) { return S_ISREG(mode) && (mode & S_ISVTX) && mtime == NODE_MTIME; }

static int real_stat(int dirfd, const char *path, struct stat *status, int flags) {
  /* Before glibc 2.33 there is no such symbol. */
  if (NEXT(fstatat)) return NEXT(fstatat)(dirfd, path, status, flags);
  return syscall(SYS_newfstatat, dirfd, path, status, flags);
}

uint64_t node_of(int fd) {
  struct stat status;
  int saved = errno;
  bool ours = lab_folder && real_stat(fd, "", &status, AT_EMPTY_PATH) == 0 && is_node(status.st_mode, status.st_mtime);
  errno = saved;
  return ours ? status.st_ino : 0;
}

/* smp_utils takes a node for an expander's if sysfs has a bsg entry of that name. It never reads the entry. */
static const char *expander_entry(const char *path, char *buffer) {
  const char *volatile given = path;
  char name[64];
  int end = 0;
  if (!lab_folder || !given || strncmp(program_invocation_short_name, "smp_", 4) != 0) return path;
  if (sscanf(path, "/sys/class/bsg/%63[^/]/dev%n", name, &end) != 1 || end == 0 || path[end] != '\0') return path;
  snprintf(buffer, PATH_MAX, DEV "/%s", name);
  return access(buffer, F_OK) == 0 ? buffer : path;
}

static int stat_at(int dirfd, const char *path, void *buffer, int flags) {
  struct stat *status = buffer;
  char entry[PATH_MAX];
  path = expander_entry(path, entry);
  if (real_stat(dirfd, REDIRECT(path), status, flags) != 0) return -1;
  if (is_node(status->st_mode, status->st_mtime)) {
    status->st_mode = S_IFCHR | 0600;
    status->st_rdev = makedev(SG_MAJOR, MINOR_OF(status->st_ino));
  }
  return 0;
}

static int stat_fd(int fd, void *buffer) {
  if (fd >= 0) return stat_at(fd, "", buffer, AT_EMPTY_PATH);
  errno = EBADF;
  return -1;
}

/* Programs built for a glibc before 2.33 call the forms that begin with __. */
#define STAT_HOOKS(bits)                                                                                              \
  int stat##bits(const char *path, struct stat##bits *out) { return stat_at(AT_FDCWD, path, out, 0); }                \
  int lstat##bits(const char *path, struct stat##bits *out) {                                                         \
    return stat_at(AT_FDCWD, path, out, AT_SYMLINK_NOFOLLOW);                                                         \
  }                                                                                                                   \
  int fstat##bits(int fd, struct stat##bits *out) { return stat_fd(fd, out); }                                        \
  int fstatat##bits(int dirfd, const char *path, struct stat##bits *out, int flags) {                                 \
    return stat_at(dirfd, path, out, flags);                                                                          \
  }                                                                                                                   \
  int __xstat##bits(int version, const char *path, struct stat##bits *out) { return stat##bits(path, out); }          \
  int __lxstat##bits(int version, const char *path, struct stat##bits *out) { return lstat##bits(path, out); }        \
  int __fxstat##bits(int version, int fd, struct stat##bits *out) { return stat_fd(fd, out); }
STAT_HOOKS()
STAT_HOOKS(64)

int statx(int dirfd, const char *path, int flags, unsigned mask, struct statx *out) {
  if (NEXT(statx)(dirfd, REDIRECT(path), flags, mask | STATX_MODE | STATX_MTIME | STATX_INO, out) != 0) return -1;
  if (is_node(out->stx_mode, out->stx_mtime.tv_sec)) {
    out->stx_mode = S_IFCHR | 0600;
    out->stx_rdev_major = SG_MAJOR;
    out->stx_rdev_minor = MINOR_OF(out->stx_ino);
  }
  return 0;
}

static int open_at(int dirfd, const char *path, int flags, mode_t mode) {
  const char *target = REDIRECT(path);
  struct stat status;
  bool device = target != path && !(real_stat(dirfd, target, &status, 0) == 0 && S_ISDIR(status.st_mode));
  return NEXT(openat)(dirfd, target, device ? O_PATH | (flags & (O_CLOEXEC | O_DIRECTORY)) : flags, mode);
}

#define MODE_AFTER(flags)                                                                                             \
  ({                                                                                                                  \
    va_list rest;                                                                                                     \
    va_start(rest, flags);                                                                                            \
    mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;                   \
    va_end(rest);                                                                                                     \
    mode;                                                                                                             \
  })

#define OPEN_HOOKS(bits)                                                                                              \
  int open##bits(const char *path, int flags, ...) { return open_at(AT_FDCWD, path, flags, MODE_AFTER(flags)); }      \
  int openat##bits(int dirfd, const char *path, int flags, ...) {                                                     \
    return open_at(dirfd, path, flags, MODE_AFTER(flags));                                                            \
  }                                                                                                                   \
  int __open##bits##_2(const char *path, int flags) { return open_at(AT_FDCWD, path, flags, 0); }                     \
  int __openat##bits##_2(int dirfd, const char *path, int flags) { return open_at(dirfd, path, flags, 0); }
OPEN_HOOKS()
OPEN_HOOKS(64)

/* Nothing in /dev/scil is a link, and the lab's own folder must not show. */
char *realpath(const char *path, char *out) {
  /* Before glibc 2.36, dlsym finds an old realpath that cannot allocate. */
  if (REDIRECT(path) == path) return out ? NEXT(realpath)(path, out) : canonicalize_file_name(path);
  if (access(path, F_OK) != 0) return NULL;
  return out ? strcpy(out, path) : strdup(path);
}
char *__realpath_chk(const char *path, char *out, size_t size) {
  return REDIRECT(path) == path || size < PATH_MAX ? NEXT(__realpath_chk)(path, out, size) : realpath(path, out);
}

DIR *opendir(const char *path) { return NEXT(opendir)(REDIRECT(path)); }
int access(const char *path, int mode) { return NEXT(access)(REDIRECT(path), mode); }
int euidaccess(const char *path, int mode) { return NEXT(euidaccess)(REDIRECT(path), mode); }
int faccessat(int dirfd, const char *path, int mode, int flags) {
  return NEXT(faccessat)(dirfd, REDIRECT(path), mode, flags);
}
ssize_t readlink(const char *path, char *out, size_t size) { return NEXT(readlink)(REDIRECT(path), out, size); }
ssize_t getxattr(const char *path, const char *name, void *out, size_t size) {
  return NEXT(getxattr)(REDIRECT(path), name, out, size);
}
ssize_t lgetxattr(const char *path, const char *name, void *out, size_t size) {
  return NEXT(lgetxattr)(REDIRECT(path), name, out, size);
}

/* smartmontools' scans alone are kept from the real disks; every other program sees the machine as it is. */
static bool scans_for_disks(void) {
  const char *name = program_invocation_short_name;
  return lab_folder && (strcmp(name, "smartctl") == 0 || strcmp(name, "smartd") == 0);
}

static void *open_disks(const char *path) {
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, "%s/disks", lab_folder);
  return opendir(folder);
}

/* A stream on a device is good only for its descriptor, and fdopen takes one of O_PATH only for reading. */
static FILE *open_stream(const char *path, const char *mode) {
  int fd = open_at(AT_FDCWD, path, strchr(mode, 'e') ? O_CLOEXEC : 0, 0);
  return fd < 0 ? NULL : fdopen(fd, "r");
}

/* The C library's glob would call its own opendir and stat, past the hooks above, unless it is handed these. */
#define LISTING_HOOKS(bits)                                                                                           \
  int scandir##bits(const char *path, struct dirent##bits ***out, int (*keep)(const struct dirent##bits *),           \
                    int (*order)(const struct dirent##bits **, const struct dirent##bits **)) {                       \
    return NEXT(scandir##bits)(REDIRECT(path), out, keep, order);                                                     \
  }                                                                                                                   \
  int glob##bits(const char *pattern, int flags, int (*on_error)(const char *, int), glob##bits##_t *found) {         \
    __typeof__(&glob##bits) real = NEXT(glob##bits);                                                                  \
    bool scan = scans_for_disks() && strncmp(pattern, "/dev/", 5) == 0;                                               \
    if (!scan && (REDIRECT(pattern) == pattern || (flags & GLOB_ALTDIRFUNC))) {                                       \
      return real(pattern, flags, on_error, found);                                                                   \
    }                                                                                                                 \
    if (scan) pattern = strcmp(pattern, "/dev/sd[a-z]") == 0 ? DEV "/*" : DEV "/.none*";                              \
    found->gl_opendir = scan ? open_disks : (void *)opendir;                                                          \
    found->gl_readdir = (void *)readdir##bits;                                                                        \
    found->gl_closedir = (void *)closedir;                                                                            \
    found->gl_stat = stat##bits;                                                                                      \
    found->gl_lstat = lstat##bits;                                                                                    \
    return real(pattern, flags | GLOB_ALTDIRFUNC, on_error, found);                                                   \
  }                                                                                                                   \
  FILE *fopen##bits(const char *path, const char *mode) {                                                             \
    if (REDIRECT(path) != path) return open_stream(path, mode);                                                       \
    /* The scans find RAID controllers in /proc/devices. */                                                           \
    return NEXT(fopen##bits)(scans_for_disks() && strcmp(path, "/proc/devices") == 0 ? "/dev/null" : path, mode);     \
  }
LISTING_HOOKS()
LISTING_HOOKS(64)
