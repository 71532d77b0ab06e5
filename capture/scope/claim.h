/// Tells an oscilloscope's CSV file from those of 0 and 1 and from decoded tables.
#ifndef CAPTURE_SCOPE_CLAIM_H
#define CAPTURE_SCOPE_CLAIM_H

#include <capture/text/text.h>

/// By its header and its first 64 KiB of rows, which stay unused.
bool scope_claims_text(capture_text *text);

#endif
