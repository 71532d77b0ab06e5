#include <i2cmap/is31fl3731.h>

#include <i2cmap/internal/host.h>

lumi_status is31fl3731_host_draw(i2cmap_host *self, unsigned frame, size_t first,
                                 const uint16_t *levels, size_t count) {
    if (self->chip_->map.tag != IS31FL3731_TAG) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    return frame - 1 < IS31FL3731_FRAME_COUNT
               ? i2cmap_draw_frame(self, frame - 1, first, levels, count)
               : LUMI_ERROR_ARGUMENT;
}

lumi_status is31fl3731_host_show(i2cmap_host *self, unsigned frame) {
    if (self->chip_->map.tag != IS31FL3731_TAG) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    return i2cmap_host_set(self, IS31FL3731_PFS, (uint32_t)frame - 1);
}
