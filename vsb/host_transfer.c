// Builds one transfer in the buffer.
#include <vsb/internal/host.h>

#include <lumicore/internal/compiler.h>

void vsb_set_drive(const vsb_chip *chip, uint8_t *settings, bool shut_down, uint32_t currents) {
    vsb_set_setting(settings, chip->shutdown, shut_down);
    vsb_set_setting(settings, chip->global_currents, currents);
}

void vsb_host_keep_edge(const vsb_host *self, size_t index, uint8_t *settings) {
    const lumi_field edge = self->chip_->falling_edge;
    if (index == 0) {
        vsb_set_setting(settings, edge, vsb_setting(vsb_sent_to(self, 0), edge));
    }
}

lumi_status vsb_host_send_word(vsb_host *self, uint16_t address, size_t length,
                               vsb_host_edit *edit) {
    if (vsb_host_must_refuse(self)) {
        return LUMI_ERROR_FORBIDDEN;
    }
    const size_t offset = vsb_word_offset(address);
    bool needed = self->any_lost_ && edit != NULL;
    uint8_t *frame = self->config_.buffer;
    for (size_t i = length; i-- > 0; frame += 1 + VSB_WORD_SIZE) {
        const bool shadowed = i < self->config_.length;
        uint8_t *shadow = vsb_shadow_of(self, shadowed ? i : 0);
        uint8_t *sent = &shadow[VSB_SHADOW_SENT];
        uint8_t settings[VSB_SETTINGS_SIZE];
        memcpy(settings, shadow, sizeof settings);
        vsb_avoid_bans(self->chip_, settings, sent);
        if (vsb_is_shut_down(self, shadow) || vsb_is_shut_down(self, sent)) {
            vsb_stop_deghosting(self->chip_, settings);
        }
        if (vsb_is_shut_down(self, shadow) && vsb_is_deghosting(self->chip_, sent)) {
            vsb_set_dark(self->chip_, settings); // Shutdown must wait for FC1.
        }
        if (edit != NULL) {
            edit(self, i, settings);
        }
        if (shadowed && memcmp(&sent[offset], &settings[offset], VSB_WORD_SIZE) != 0) {
            memcpy(&sent[offset], &settings[offset], VSB_WORD_SIZE);
            needed = true;
        }
        frame[0] = VSB_COMMAND_WRITE(address);
        memcpy(&frame[1], &settings[offset], VSB_WORD_SIZE);
    }
    self->size_ = needed ? (uint16_t)(length * (1 + VSB_WORD_SIZE)) : 0;
    return LUMI_PENDING;
}

lumi_status vsb_host_send(vsb_host *self, uint8_t command, uint8_t fill) {
    const size_t length = self->config_.length;
    memset(self->config_.buffer, fill, VSB_TRANSFER_SIZE(length));
    self->size_ = (uint16_t)vsb_put_frames(command, NULL, 0, length, self->config_.buffer);
    return LUMI_PENDING;
}

lumi_status vsb_host_send_read(vsb_host *self, uint16_t address, size_t length) {
    const bool on_do = vsb_setting(vsb_sent_to(self, 0), self->chip_->answer_on_do) != 0;
    memset(self->config_.buffer, VSB_COMMAND_READ(address), length);
    self->size_ = (uint16_t)length;
    self->answer_size_ = (uint16_t)(length * VSB_WORD_SIZE);
    self->answer_line_ = on_do ? VSB_LINE_DO : VSB_LINE_DI;
    return LUMI_PENDING;
}

size_t vsb_host_place(const vsb_host *self, size_t index, size_t length) {
    const bool nearest_first =
        self->answer_line_ == VSB_LINE_DI && !self->config_.wiring.di_farthest_first;
    return (nearest_first ? index : length - 1 - index) * VSB_WORD_SIZE;
}
