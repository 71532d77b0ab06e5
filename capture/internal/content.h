/// Tells text from raw bytes and archives by their first bytes.
#ifndef CAPTURE_INTERNAL_CONTENT_H
#define CAPTURE_INTERNAL_CONTENT_H

#include <capture/text/text.h>
#include <capture/zip/archive.h>

#define CAPTURE_SALEAE_SIGNATURE "<SALEAE>"

typedef enum capture_content_kind {
    CAPTURE_CONTENT_TEXT,
    CAPTURE_CONTENT_BINARY,
    CAPTURE_CONTENT_ZIP,
    CAPTURE_CONTENT_FOLDER,
    CAPTURE_CONTENT_FOREIGN ///< A well-known format that is not supported.
} capture_content_kind;

typedef struct capture_content {
    capture_content_kind kind;
    capture_encoding encoding;
    const char *advice;       ///< FOREIGN: what it is, and what to do.
    capture_archive *archive; ///< ZIP, while the formats are asked for their claims.
} capture_content;

/// Reads no further than it must, and uses nothing up. How the bytes arrive does not matter.
capture_content capture_content_of(capture_source *source);

#endif
