#include <lumibus/is32lt3132_host.h>

#include <lumibus/internal/host.h>
#include <lumibus/internal/is32lt3132.h>
#include <lumicore/internal/compiler.h>

typedef enum action {
    FIRST_KEY,
    SECOND_KEY,
    LOAD,
    STAGE,
    BURN,
    LOCK,
    // These read the status and the zone, until the chip is no longer busy.
    EXPECT_BLANK,
    EXPECT_ZONE,
    EXPECT_FINISHED
} action;

/// The keys come before each access, in case one of them locks the memory again.
static const uint8_t script[] = {
    FIRST_KEY, SECOND_KEY, LOAD,  EXPECT_BLANK,    //
    FIRST_KEY, SECOND_KEY, STAGE, EXPECT_ZONE,     //
    FIRST_KEY, SECOND_KEY, BURN,  EXPECT_FINISHED, //
    FIRST_KEY, SECOND_KEY, LOAD,  EXPECT_ZONE,     //
    LOCK,
};

enum {
    LAST = LUMI_COUNT(script) - 1,
    ZONE_AT = IS32LT3132_DEFCONF1 - IS32LT3132_OTP_ST,
    READABLE = IS32LT3132_ECC_A - IS32LT3132_DEFCONF1,
    PERIOD_OF_250_HZ = 4000,
    BUSY_PAUSE_US = 5000,
    MOST_PAUSES = 200
};

static lumi_status write_once(lumibus_host *self, unsigned reg, uint8_t value) {
    (void)host_write_byte(self, reg, value);
    self->how_ |= LUMIBUS_ONCE;
    return LUMI_PENDING;
}

static lumi_status perform(lumibus_host *self, action step) {
    switch (step) {
    case FIRST_KEY:
        return host_write_byte(self, IS32LT3132_OTP_UNLOCK, OTP_FIRST_KEY);
    case SECOND_KEY:
        return write_once(self, IS32LT3132_OTP_UNLOCK, OTP_SECOND_KEY); // A repeat would lock.
    case LOAD:
        return host_write_byte(self, IS32LT3132_OTP_CTRL, OTP_LOAD);
    case STAGE:
        return lumibus_host_send(self, LUMIBUS_WRITE, IS32LT3132_DEFCONF1, IS32LT3132_OTP_SIZE,
                                 self->argument_.in);
    case BURN:
        return write_once(self, IS32LT3132_OTP_CTRL, OTP_BURN);
    case LOCK:
        return host_write_byte(self, IS32LT3132_OTP_UNLOCK, 0);
    default:
        return host_read(self, IS32LT3132_OTP_ST, ZONE_AT + READABLE);
    }
}

/// LUMI_PENDING while the chip is busy.
static lumi_status judge(const lumibus_host *self, action step) {
    static const uint8_t blank[READABLE] = {0};
    const uint8_t *found = lumibus_link_data(&self->link);
    if ((*found & OTP_BUSY) != 0) {
        return LUMI_PENDING;
    }
    if (step == EXPECT_FINISHED) {
        return (*found & (OTP_FINISHED | OTP_FAILED)) == OTP_FINISHED ? LUMI_OK : LUMI_ERROR_VERIFY;
    }
    if (step == EXPECT_BLANK) {
        return memcmp(&found[ZONE_AT], blank, READABLE) == 0 ? LUMI_OK : LUMI_ERROR_PROTECTED;
    }
    // Only the loaded fuses show whether the caller's ECC byte was right.
    const bool ecc_fails =
        self->phase_ == LAST - 1 && found[IS32LT3132_ECC_ST - IS32LT3132_OTP_ST] != 0;
    return memcmp(&found[ZONE_AT], self->argument_.in, READABLE) == 0 && !ecc_fails
               ? LUMI_OK
               : LUMI_ERROR_VERIFY;
}

/// `phase_` is the place in the script, and `count_` whether its command has been sent.
static lumi_status burn(lumibus_host *self, lumi_status last) {
    if (self->count_ != 0) {
        const action done = (action)script[self->phase_];
        // Only the status can tell whether a burn without an ACK was carried out.
        lumi_status status = done == BURN ? LUMI_OK : last;
        status = status == LUMI_OK && done >= EXPECT_BLANK ? judge(self, done) : status;
        if (status == LUMI_PENDING && ++self->tries_ < MOST_PAUSES) {
            self->count_ = 0;
            return host_pause(self, BUSY_PAUSE_US);
        }
        if (done == LOCK) {
            return status;
        }
        if (status != LUMI_OK) {
            lumibus_host_note_failure(self, status == LUMI_PENDING ? LUMI_ERROR_TIMEOUT : status);
        }
        self->phase_ = status == LUMI_OK ? (uint8_t)(self->phase_ + 1) : LAST;
        self->tries_ = 0;
    }
    self->count_ = 1;
    return perform(self, (action)script[self->phase_]);
}

static unsigned zone_field(const uint8_t *zone, lumi_field field) {
    return (unsigned)lumi_field_get(field, zone, IS32LT3132_DEFCONF1);
}

static lumi_status validate(const lumibus_node *node, const uint8_t *zone, uint32_t consent) {
    if (node->chip != &is32lt3132_chip) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (consent != IS32LT3132_BURN_FOR_GOOD(node->device)) {
        return LUMI_ERROR_PROTECTED;
    }
    for (uint16_t i = 0; i < IS32LT3132_OTP_SIZE; i++) {
        if ((zone[i] &
             ~lumi_regmap_at(&node->chip->map, (uint16_t)(IS32LT3132_DEFCONF1 + i))->defined) !=
            0) {
            return LUMI_ERROR_ARGUMENT;
        }
    }
    const bool forbidden =
        zone_field(zone, IS32LT3132_DEFSSCEN) != 0 &&
        is32lt3132_pwm_period(zone_field(zone, IS32LT3132_DEFPFMS),
                              zone_field(zone, IS32LT3132_DEFPFS)) == PERIOD_OF_250_HZ;
    return zone[IS32LT3132_OTP_SIZE - 1] == OTP_PROTECT && !forbidden ? LUMI_OK
                                                                      : LUMI_ERROR_ARGUMENT;
}

lumi_status is32lt3132_host_burn_otp(lumibus_host *self, lumibus_node *node,
                                     const uint8_t zone[IS32LT3132_OTP_SIZE], uint32_t consent) {
    lumi_status status = validate(node, zone, consent);
    if (status == LUMI_OK) {
        status = lumibus_host_begin_on(self, burn, node);
    }
    if (status == LUMI_OK) {
        self->argument_.in = zone;
    }
    return status;
}
