#include <capture/zip/salvage.h>

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include <capture/system/file.h>

#define HEADER_SIZE 30
#define SIZES_FOLLOW_DATA 0x08U

struct salvage_member {
    int fd;
    salvage_header member; ///< With `data` moving on as it is read.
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

bool salvage_read_header(int fd, off_t offset, salvage_header *header) {
    uint8_t bytes[HEADER_SIZE + sizeof header->name] = {0};
    header->name[0] = '\0';
    if (capture_file_read(fd, bytes, sizeof bytes - 1, offset) < HEADER_SIZE ||
        memcmp(bytes, "PK\3\4", 4) != 0) {
        return false;
    }
    const uint32_t name_size = little_endian(bytes + 26, 2);
    const uint32_t size = little_endian(bytes + 18, 4);
    header->data = offset + HEADER_SIZE + name_size + little_endian(bytes + 28, 2);
    header->is_deflated = little_endian(bytes + 8, 2) != 0;
    header->has_sizes = (bytes[6] & SIZES_FOLLOW_DATA) == 0 && size != UINT32_MAX;
    header->end = header->has_sizes ? header->data + size : INT64_MAX;
    header->crc = little_endian(bytes + 14, 4);
    if (name_size < sizeof header->name) {
        memcpy(header->name, bytes + HEADER_SIZE, name_size);
        header->name[name_size] = '\0';
    }
    return true;
}

size_t salvage_list(int fd, off_t *offsets, size_t capacity) {
    size_t count = 0;
    salvage_header header;
    for (off_t offset = 0; count < capacity && salvage_read_header(fd, offset, &header);
         offset = header.end) {
        offsets[count++] = offset;
    }
    return count;
}

salvage_member *salvage_open(int fd, off_t offset) {
    salvage_member *self = calloc(1, sizeof *self);
    if (self == NULL || inflateInit2(&self->stream, -MAX_WBITS) != Z_OK) {
        free(self);
        return NULL;
    }
    self->fd = fd;
    // Where stored bytes of unknown length end, nothing tells.
    self->has_failed = !salvage_read_header(fd, offset, &self->member) ||
                       (!self->member.is_deflated && !self->member.has_sizes);
    return self;
}

static size_t read_raw(salvage_member *self, uint8_t *bytes, size_t capacity) {
    const uint64_t left = (uint64_t)(self->member.end - self->member.data);
    const size_t size = capture_file_read(
        self->fd, bytes, left < capacity ? (size_t)left : capacity, self->member.data);
    self->member.data += (off_t)size;
    return size;
}

static size_t read_deflated(salvage_member *self, uint8_t *bytes, size_t capacity) {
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

ssize_t salvage_read(salvage_member *self, uint8_t *bytes, size_t capacity) {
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

void salvage_close(salvage_member *self) {
    if (self != NULL) {
        inflateEnd(&self->stream);
        free(self);
    }
}
