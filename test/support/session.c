#include <test/support/session.h>

#include <test/support/require.h>

#include <zip.h>

uint8_t *session_zip(const session_member *members, size_t count, bool is_deflated, size_t *size) {
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    REQUIRE(memory != NULL);
    zip_source_keep(memory);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    REQUIRE(zip != NULL);
    for (size_t i = 0; i < count; i++) {
        zip_source_t *data = zip_source_buffer(zip, members[i].data, members[i].size, 0);
        REQUIRE(zip_file_add(zip, members[i].name, data, 0) >= 0);
        REQUIRE(zip_set_file_compression(zip, i, is_deflated ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 1) ==
                0);
        REQUIRE(zip_file_set_mtime(zip, i, 1000000000, 0) == 0);
    }
    zip_stat_t status;
    REQUIRE(zip_close(zip) == 0 && zip_source_stat(memory, &status) == 0);
    *size = status.size;
    uint8_t *bytes = malloc(*size);
    REQUIRE(bytes != NULL && zip_source_open(memory) == 0);
    REQUIRE(zip_source_read(memory, bytes, *size) == (zip_int64_t)*size);
    zip_source_close(memory);
    zip_source_free(memory);
    return bytes;
}

const char *session_reading(const session_member *members, size_t count, capture_options options,
                            bool timed) {
    size_t size = 0;
    uint8_t *zip = session_zip(members, count, true, &size);
    const char *trace = reading_of(zip, size, options, timed, 100);
    free(zip);
    return trace;
}
