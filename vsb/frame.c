#include <vsb/frame.h>

#include <lumicore/internal/compiler.h>
#include <vsb/internal/chip.h>
#include <vsb/internal/row.h>

/// The register bytes behind a command; 0 unless it is a write.
static size_t data_size(uint8_t command) {
    if ((command & 0xF8U) == VSB_COMMAND_WRITE(VSB_PWM(0))) {
        return VSB_PWM_SIZE;
    }
    if ((command & 0xF8U) == VSB_COMMAND_WRITE(VSB_SCALING(0))) {
        return VSB_SCALING_SIZE;
    }
    return (command & 0xFCU) == VSB_COMMAND_WRITE(VSB_FC0) ? VSB_WORD_SIZE : 0;
}

static vsb_type type_on_any_chip(uint8_t command) {
    switch (command & 0xFEU) {
    case VSB_COMMAND_CLEAR:
        return VSB_CLEAR;
    case VSB_COMMAND_UPDATE:
        return VSB_UPDATE;
    case VSB_COMMAND_RESET:
        return VSB_RESET;
    case VSB_COMMAND_READ(VSB_FC0):
    case VSB_COMMAND_READ(VSB_FC1):
    case VSB_COMMAND_READ(VSB_OPEN):
    case VSB_COMMAND_READ(VSB_OPEN_SHORT):
    case VSB_COMMAND_READ(VSB_SHORT):
    case VSB_COMMAND_READ(VSB_FLAGS):
        return VSB_READ;
    default:
        return data_size(command) != 0 ? VSB_WRITE : VSB_NONE;
    }
}

vsb_type vsb_command_type(const vsb_chip *chip, uint8_t command) {
    const vsb_type type = type_on_any_chip(command);
    if (chip == NULL) {
        return type;
    }
    if (type == VSB_WRITE || type == VSB_READ) {
        const bool listed = lumi_regmap_at(&chip->map, vsb_command_address(command))->access != 0;
        return listed ? type : VSB_NONE;
    }
    return type != VSB_UPDATE || chip->has_update ? type : VSB_NONE;
}

size_t vsb_frame_size(uint8_t command) {
    return type_on_any_chip(command) != VSB_NONE ? 1 + data_size(command) : 0;
}

uint16_t vsb_command_address(uint8_t command) {
    const bool reads_setting = (command & 0xFCU) == VSB_COMMAND_READ(VSB_FC0);
    return (uint16_t)((command & (reads_setting ? 0x7EU : 0xFEU)) << 8);
}

void vsb_pack_pwm(uint8_t data[VSB_PWM_SIZE], const uint16_t pwm[VSB_COLUMNS]) {
    vsb_pack_row(data, pwm);
}

void vsb_unpack_pwm(uint16_t pwm[VSB_COLUMNS], const uint8_t data[VSB_PWM_SIZE]) {
    vsb_unpack_row(pwm, data);
}

void vsb_pack_scaling(uint8_t data[VSB_SCALING_SIZE], const uint8_t scaling[VSB_COLUMNS]) {
    for (size_t i = 0; i < VSB_COLUMNS; i++) {
        data[i] = scaling[VSB_COLUMNS - 1 - i];
    }
}

void vsb_unpack_scaling(uint8_t scaling[VSB_COLUMNS], const uint8_t data[VSB_SCALING_SIZE]) {
    vsb_pack_scaling(scaling, data);
}

uint32_t vsb_unpack_result(const uint8_t data[VSB_WORD_SIZE]) {
    return (uint32_t)data[3] << 16 | (uint32_t)data[4] << 8 | data[5];
}

size_t vsb_put_frames(uint8_t command, const uint8_t *data, size_t stride, size_t length,
                      uint8_t *bytes) {
    const size_t size = data_size(command);
    for (size_t i = 0; i < length; i++) {
        uint8_t *frame = &bytes[i * (1 + size)];
        frame[0] = command;
        if (data != NULL) {
            memcpy(&frame[1], &data[(length - 1 - i) * stride], size);
        }
    }
    return length * (1 + size);
}

static lumi_status measure(const vsb_chip *chip, size_t length, uint8_t command, size_t capacity,
                           size_t *size) {
    if (length == 0 || length > VSB_MAX_CHAIN) {
        return LUMI_ERROR_DEVICE;
    }
    if (vsb_command_type(chip, command) == VSB_NONE) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    const size_t needed = length * (1 + data_size(command));
    if (capacity < needed) {
        return LUMI_ERROR_BUFFER;
    }
    *size = needed;
    return LUMI_OK;
}

lumi_status vsb_encode(const vsb_chip *chip, size_t length, uint8_t command, const uint8_t *data,
                       size_t stride, uint8_t *bytes, size_t capacity, size_t *size) {
    const bool writes = data_size(command) != 0;
    if (writes && data == NULL) {
        return LUMI_ERROR_ARGUMENT;
    }
    const lumi_status status = measure(chip, length, command, capacity, size);
    if (status == LUMI_OK) {
        vsb_put_frames(command, writes ? data : NULL, stride, length, bytes);
    }
    return status;
}

/// For a row that no chip has, a command that none has.
static uint8_t row_command(uint16_t first, unsigned row) {
    return row < VSB_MAX_ROWS ? (uint8_t)(VSB_COMMAND_WRITE(first) + 2 * row) : 0;
}

lumi_status vsb_encode_pwm(const vsb_chip *chip, size_t length, unsigned row, const uint16_t *pwm,
                           uint8_t *bytes, size_t capacity, size_t *size) {
    const uint8_t command = row_command(VSB_PWM(0), row);
    const lumi_status status = measure(chip, length, command, capacity, size);
    if (status != LUMI_OK) {
        return status;
    }
    const size_t rows = chip->rows;
    for (size_t i = 0; i < length; i++) {
        uint8_t *frame = &bytes[i * (1 + VSB_PWM_SIZE)];
        frame[0] = command;
        vsb_pack_row(&frame[1], &pwm[((length - 1 - i) * rows + row) * VSB_COLUMNS]);
    }
    return LUMI_OK;
}

lumi_status vsb_encode_scaling(const vsb_chip *chip, size_t length, unsigned row,
                               const uint8_t *scaling, uint8_t *bytes, size_t capacity,
                               size_t *size) {
    const uint8_t command = row_command(VSB_SCALING(0), row);
    const lumi_status status = measure(chip, length, command, capacity, size);
    for (size_t i = 0; status == LUMI_OK && i < length; i++) {
        uint8_t *frame = &bytes[i * (1 + VSB_SCALING_SIZE)];
        frame[0] = command;
        vsb_pack_scaling(&frame[1], &scaling[((length - 1 - i) * chip->rows + row) * VSB_COLUMNS]);
    }
    return status;
}
