/* The library that `scil exec` preloads. It shows /dev/scil to a program, and forwards its ioctls to the lab. */
#pragma once
#undef _FORTIFY_SOURCE
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifndef __LP64__
#error "scil exec needs a 64-bit system"
#endif

#define HIDDEN __attribute__((visibility("hidden")))

/* The function that a hook stands in front of. Threads that race here store the same pointer. */
#define NEXT(name) ({ static void *next; (__typeof__(&name))(next ?: (next = dlsym(RTLD_NEXT, #name))); })

/* The lab's private folder, or NULL in a process that has none. */
HIDDEN extern const char *lab_folder;

/* Gives the inode by which the lab knows a descriptor's device, or 0 for any other descriptor. */
HIDDEN uint64_t node_of(int fd);
