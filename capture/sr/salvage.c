#include <capture/sr/salvage.h>

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include <capture/system/file.h>

#define HEADER_SIZE 30
#define SIZES_FOLLOW_DATA 0x08U

typedef struct member_header {
    off_t data;
    off_t end; ///< Of the data; far away if the header does not say.
    bool is_deflated;
    bool has_sizes; ///< And a CRC.
    uint32_t crc;
} member_header;

struct sr_salvage {
    int fd;
    size_t count;
    off_t headers[CAPTURE_SR_MAX_MEMBERS + 1];

    member_header member; ///< With `data` moving on as it is read.
    char name[256];
    bool has_ended;
    bool has_failed;
    uLong crc;
    z_stream stream;
    uint8_t input[16384];
};

static uint32_t little_endian(const uint8_t *bytes, size_t size) {
    uint32_t value = 0;
    while (size-- > 0) {
        value = value << 8 | bytes[size];
    }
    return value;
}

static bool read_header(sr_salvage *self, off_t offset) {
    uint8_t header[HEADER_SIZE + sizeof self->name] = {0};
    self->name[0] = '\0';
    if (capture_file_read(self->fd, header, sizeof header - 1, offset) < HEADER_SIZE ||
        memcmp(header, "PK\3\4", 4) != 0) {
        return false;
    }
    const uint32_t name_size = little_endian(header + 26, 2);
    const uint32_t size = little_endian(header + 18, 4);
    member_header *member = &self->member;
    member->data = offset + HEADER_SIZE + name_size + little_endian(header + 28, 2);
    member->is_deflated = little_endian(header + 8, 2) != 0;
    member->has_sizes = (header[6] & SIZES_FOLLOW_DATA) == 0 && size != UINT32_MAX;
    member->end = member->has_sizes ? member->data + size : INT64_MAX;
    member->crc = little_endian(header + 14, 4);
    if (name_size < sizeof self->name) {
        memcpy(self->name, header + HEADER_SIZE, name_size);
        self->name[name_size] = '\0';
    }
    return true;
}

sr_salvage *sr_salvage_open(int fd) {
    sr_salvage *self = calloc(1, sizeof *self);
    if (self == NULL || inflateInit2(&self->stream, -MAX_WBITS) != Z_OK) {
        free(self);
        return NULL;
    }
    self->fd = fd;
    for (off_t offset = 0; self->count < LUMI_COUNT(self->headers) && read_header(self, offset);
         offset = self->member.end) {
        self->headers[self->count++] = offset;
    }
    return self;
}

size_t sr_salvage_count(const sr_salvage *self) {
    return self->count;
}

const char *sr_salvage_select(sr_salvage *self, size_t member) {
    // Where stored bytes of unknown length end, nothing tells.
    self->has_failed = !read_header(self, self->headers[member]) ||
                       (!self->member.is_deflated && !self->member.has_sizes);
    self->has_ended = false;
    self->crc = 0;
    self->stream.avail_in = 0;
    inflateReset(&self->stream);
    return self->name;
}

static size_t read_raw(sr_salvage *self, uint8_t *bytes, size_t capacity) {
    const uint64_t left = (uint64_t)(self->member.end - self->member.data);
    const size_t size = capture_file_read(
        self->fd, bytes, left < capacity ? (size_t)left : capacity, self->member.data);
    self->member.data += (off_t)size;
    return size;
}

static size_t read_deflated(sr_salvage *self, uint8_t *bytes, size_t capacity) {
    z_stream *stream = &self->stream;
    stream->next_out = bytes;
    stream->avail_out = (uInt)capacity;
    int status = Z_OK;
    while (status == Z_OK && stream->avail_out > 0) {
        if (stream->avail_in == 0) {
            stream->next_in = self->input;
            stream->avail_in = (uInt)read_raw(self, self->input, sizeof self->input);
        }
        status = inflate(stream, Z_NO_FLUSH);
    }
    self->has_ended = status == Z_STREAM_END;
    self->has_failed = status != Z_OK && status != Z_STREAM_END;
    return capacity - stream->avail_out;
}

ssize_t sr_salvage_read(sr_salvage *self, uint8_t *bytes, size_t capacity) {
    size_t size = 0;
    if (self->has_ended || self->has_failed) {
        // Nothing more.
    } else if (self->member.is_deflated) {
        size = read_deflated(self, bytes, capacity);
    } else {
        size = read_raw(self, bytes, capacity);
        self->has_ended = self->member.data == self->member.end;
        self->has_failed = size == 0 && !self->has_ended;
    }
    if (size > 0) {
        self->crc = crc32(self->crc, bytes, (uInt)size);
        return (ssize_t)size;
    }
    return self->has_failed || (self->member.has_sizes && self->crc != self->member.crc) ? -1 : 0;
}

void sr_salvage_close(sr_salvage *self) {
    if (self != NULL) {
        inflateEnd(&self->stream);
        free(self);
    }
}
