/// The codec. A transfer is one frame for each chip, the farthest chip's first, and then a latch:
/// a pulse on LAT, or the rise of CS. A frame is a command and its register, highest bit first.
///
/// A read takes two transfers: the commands, and then the clocks for a word from each chip.
///
/// PWM and scaling values are aligned to the left, as in the registers: a chip that has fewer bits
/// ignores the lowest.
#ifndef VSB_FRAME_H
#define VSB_FRAME_H

#include <lumicore/status.h>
#include <vsb/chip.h>

LUMI_BEGIN_API

/// Commands. The chips ignore bit 0.
enum {
    VSB_COMMAND_CLEAR = 0x02,
    VSB_COMMAND_UPDATE = 0x08, ///< IS31FL3749 only.
    VSB_COMMAND_RESET = 0x0E
};
#define VSB_COMMAND_WRITE(address) ((uint8_t)((address) >> 8))
#define VSB_COMMAND_READ(address) ((uint8_t)((address) >> 8 | 0x80U))

#define VSB_MAX_FRAME (1U + VSB_PWM_SIZE)

/// The bytes of the longest transfer to a chain of `length` chips.
#define VSB_TRANSFER_SIZE(length) ((size_t)(length)*VSB_MAX_FRAME)

typedef enum vsb_type {
    VSB_NONE = 0,
    VSB_WRITE = 1,
    VSB_READ = 2,
    VSB_RESPONSE = 3, ///< No command: the word that a read brings.
    VSB_UPDATE = 4,
    VSB_CLEAR = 5,
    VSB_RESET = 6
} vsb_type;

/// The line on which a chain answers.
typedef enum vsb_line {
    VSB_LINE_NONE = 0,
    VSB_LINE_DO = 1, ///< The last chip's DO or MISO. The farthest chip's word comes first.
    VSB_LINE_DI = 2  ///< The first chip's DI, which the host must release. With SIOM=0, on VSB.
} vsb_line;

/// How a chain is wired. All zero is VSB.
typedef struct vsb_wiring {
    bool spi;
    /// The datasheets leave open which chip answers first on DI. It is the nearest unless set.
    bool di_farthest_first;
} vsb_wiring;

/// What `command` does, or VSB_NONE if `chip` lacks it. A NULL `chip` has those of all chips.
vsb_type vsb_command_type(const vsb_chip *chip, uint8_t command);

/// The size of the frame that begins with `command`: 1, 7, 25 or 49, or 0 if no chip has it.
size_t vsb_frame_size(uint8_t command);

/// The register that a write or read command reaches.
uint16_t vsb_command_address(uint8_t command);

/// Between a row's values, column 0 first, and its register. The arrays must not overlap.
void vsb_pack_pwm(uint8_t data[VSB_PWM_SIZE], const uint16_t pwm[VSB_COLUMNS]);
void vsb_unpack_pwm(uint16_t pwm[VSB_COLUMNS], const uint8_t data[VSB_PWM_SIZE]);
void vsb_pack_scaling(uint8_t data[VSB_SCALING_SIZE], const uint8_t scaling[VSB_COLUMNS]);
void vsb_unpack_scaling(uint8_t scaling[VSB_COLUMNS], const uint8_t data[VSB_SCALING_SIZE]);

/// Of an open or short word, a bit for each column. Of a flags word, VSB_FAULT_OPEN and the rest.
uint32_t vsb_unpack_result(const uint8_t data[VSB_WORD_SIZE]);

// Each of these writes a whole transfer for `length` chips into `bytes`, and sets `*size`. They
// fail with LUMI_ERROR_DEVICE unless `length` is 1 to VSB_MAX_CHAIN, LUMI_ERROR_UNSUPPORTED if the
// chip lacks the command or row, and LUMI_ERROR_BUFFER if `capacity` is too small.

/// Any command. For a write, chip 1's register is at `data` and each next chip's `stride` bytes
/// on; 0 gives all the same. Only a write needs `data`, and fails with LUMI_ERROR_ARGUMENT without.
LUMI_MUST_USE lumi_status vsb_encode(const vsb_chip *chip, size_t length, uint8_t command,
                                     const uint8_t *data, size_t stride, uint8_t *bytes,
                                     size_t capacity, size_t *size);

/// One row of a picture. `pwm` has every LED of chip 1, then every LED of chip 2, and so on.
LUMI_MUST_USE lumi_status vsb_encode_pwm(const vsb_chip *chip, size_t length, unsigned row,
                                         const uint16_t *pwm, uint8_t *bytes, size_t capacity,
                                         size_t *size);

/// The same for scaling.
LUMI_MUST_USE lumi_status vsb_encode_scaling(const vsb_chip *chip, size_t length, unsigned row,
                                             const uint8_t *scaling, uint8_t *bytes,
                                             size_t capacity, size_t *size);

LUMI_END_API

#endif
