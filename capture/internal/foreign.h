/// Files that are known but cannot be read. Each answer says what one is, and what to do instead.
#ifndef CAPTURE_INTERNAL_FOREIGN_H
#define CAPTURE_INTERNAL_FOREIGN_H

#include <capture/zip/archive.h>

/// By a signature that is exactly the first `size` bytes, and that no capture begins with; or NULL.
const char *capture_foreign_for_sure(const uint8_t *bytes, size_t size);

/// By a signature at the start of `bytes` that a capture could have by chance; or NULL.
const char *capture_foreign_by_hint(const uint8_t *bytes, size_t size);

// For what no format claims.

const char *capture_foreign_xml(const uint8_t *bytes, size_t size);
const char *capture_foreign_archive(capture_archive *archive);
const char *capture_foreign_folder(int folder);
const char *capture_foreign_binary(const uint8_t *bytes, size_t size);

#endif
