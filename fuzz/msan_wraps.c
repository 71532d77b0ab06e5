/// The system's libzip and zlib are not built for MSan, which therefore misses their stores and
/// takes all that they return for uninitialised. The linker sends each call through here, where it
/// runs unchecked and just the bytes that it reports as written are marked. Our side stays checked:
/// a read beyond what zip_fread() gave is still found.
#include <sanitizer/msan_interface.h>
#include <sys/stat.h>
#include <zip.h>
#include <zlib.h>

// tools/mk/fuzz.mk makes a --wrap option of each line that begins with WRAP.
#define WRAP(name, type, parameters, arguments, after, before)                                     \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        __msan_scoped_disable_interceptor_checks();                                                \
        before;                                                                                    \
        type result = __real_##name arguments;                                                     \
        after;                                                                                     \
        __msan_scoped_enable_interceptor_checks();                                                 \
        return result;                                                                             \
    }

#define WRAP_VOID(name, type)                                                                      \
    void __real_##name(type self);                                                                 \
    void __wrap_##name(type self);                                                                 \
    void __wrap_##name(type self) {                                                                \
        __msan_scoped_disable_interceptor_checks();                                                \
        __real_##name(self);                                                                       \
        __msan_scoped_enable_interceptor_checks();                                                 \
    }

static void mark_text(const char *text) {
    if (text != NULL) {
        __msan_unpoison_string(text);
    }
}

static void mark_bytes(const void *bytes, zip_int64_t size) {
    __msan_unpoison(bytes, size > 0 ? (size_t)size : 0);
}

// clang-format off
// glibc 2.33 gave these two new symbols, which the MSan of clang 14 does not know.
WRAP(stat64, int, (const char *path, struct stat64 *status), (path, status),
     mark_bytes(status, result == 0 ? sizeof *status : 0), )
WRAP(fstat64, int, (int fd, struct stat64 *status), (fd, status),
     mark_bytes(status, result == 0 ? sizeof *status : 0), )

// What capture/ calls.
WRAP(zip_fdopen, zip_t *, (int fd, int flags, int *error), (fd, flags, error), , )
WRAP(zip_get_name, const char *, (zip_t *zip, zip_uint64_t index, zip_flags_t flags),
     (zip, index, flags), mark_text(result), )
WRAP(zip_fopen_index, zip_file_t *, (zip_t *zip, zip_uint64_t index, zip_flags_t flags),
     (zip, index, flags), , )
WRAP(zip_fread, zip_int64_t, (zip_file_t *file, void *bytes, zip_uint64_t size),
     (file, bytes, size), mark_bytes(bytes, result), )
WRAP(zip_strerror, const char *, (zip_t *zip), (zip), mark_text(result), )
WRAP(zip_file_strerror, const char *, (zip_file_t *file), (file), mark_text(result), )
WRAP(zip_fclose, int, (zip_file_t *file), (file), , )
WRAP_VOID(zip_discard, zip_t *)
WRAP(inflate, int, (z_stream *stream, int flush), (stream, flush),
     mark_bytes(start, stream->next_out - start), Bytef *start = stream->next_out)

// What test/support/session.c calls to make an archive.
WRAP(zip_open_from_source, zip_t *, (zip_source_t *source, int flags, zip_error_t *error),
     (source, flags, error), , )
WRAP(zip_file_add, zip_int64_t, (zip_t *zip, const char *name, zip_source_t *data, zip_flags_t how),
     (zip, name, data, how), , )
WRAP(zip_close, int, (zip_t *zip), (zip), , )
WRAP(zip_source_stat, int, (zip_source_t *source, zip_stat_t *status), (source, status),
     mark_bytes(status, sizeof *status), )
WRAP(zip_source_read, zip_int64_t, (zip_source_t *source, void *bytes, zip_uint64_t size),
     (source, bytes, size), mark_bytes(bytes, result), )
