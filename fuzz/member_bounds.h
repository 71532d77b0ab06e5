/// Put before every source of GCC's sanitized build. A role keeps its buffers inside its struct,
/// where ASan has no red zones, and UBSan checks subscripts only. This checks that memcpy, memmove
/// and memset stay within the member that they write to, where the compiler can tell which it is.
#ifndef FUZZ_MEMBER_BOUNDS_H
#define FUZZ_MEMBER_BOUNDS_H

#include <stdio.h>
#include <string.h>

#if __GNUC__ >= 12

typedef struct member_room {
    size_t size;
    const char *file;
    int line;
} member_room;

static inline size_t member_check(member_room room, size_t size) {
    if (size > room.size) {
        fprintf(stderr, "%s:%d: runtime error: %zu bytes written where the member has %zu left\n",
                room.file, room.line, size, room.size);
        __builtin_abort();
    }
    return size;
}

static inline void *member_memcpy(member_room room, void *to, const void *from, size_t size) {
    return memcpy(to, from, member_check(room, size));
}

static inline void *member_memmove(member_room room, void *to, const void *from, size_t size) {
    return memmove(to, from, member_check(room, size));
}

static inline void *member_memset(member_room room, void *to, int byte, size_t size) {
    return memset(to, byte, member_check(room, size));
}

#define MEMBER_ROOM(to) ((member_room){__builtin_dynamic_object_size(to, 1), __FILE__, __LINE__})
#define memcpy(to, ...) member_memcpy(MEMBER_ROOM(to), to, __VA_ARGS__)
#define memmove(to, ...) member_memmove(MEMBER_ROOM(to), to, __VA_ARGS__)
#define memset(to, ...) member_memset(MEMBER_ROOM(to), to, __VA_ARGS__)

#endif

#endif
