/// Reading and burning one-time memory.
#include <lumibus/is32lt3132_host.h>

#include <lumibus/internal/host.h>
#include <lumibus/internal/is32lt3132.h>
#include <lumicore/internal/compiler.h>

typedef enum action {
    FIRST_KEY,
    SECOND_KEY,
    IDLE,
    LOAD,
    STAGE,
    BURN,
    LOCK,
    // These read the control register, the status and the zone, until the chip is no longer busy.
    TAKE_ZONE,
    EXPECT_IDLE,
    EXPECT_BLANK,
    EXPECT_STAGED,
    EXPECT_FINISHED,
    EXPECT_BURNED
} action;

/// A script ends with LOCK, to which a failure skips. The keys come before each access, in case one
/// of them locks the memory again.
static const uint8_t read_script[] = {
    FIRST_KEY, SECOND_KEY, IDLE, EXPECT_IDLE, // So that no earlier load can pass for this one.
    FIRST_KEY, SECOND_KEY, LOAD, TAKE_ZONE,   //
    LOCK,
};
static const uint8_t burn_script[] = {
    FIRST_KEY, SECOND_KEY, LOAD,  EXPECT_BLANK,    //
    FIRST_KEY, SECOND_KEY, STAGE, EXPECT_STAGED,   //
    FIRST_KEY, SECOND_KEY, BURN,  EXPECT_FINISHED, //
    FIRST_KEY, SECOND_KEY, LOAD,  EXPECT_BURNED,   //
    LOCK,
};

enum {
    // In what is read.
    STATUS_AT = IS32LT3132_OTP_ST - IS32LT3132_OTP_CTRL,
    ECC_AT = IS32LT3132_ECC_ST - IS32LT3132_OTP_CTRL,
    ZONE_AT = IS32LT3132_DEFCONF1 - IS32LT3132_OTP_CTRL,
    READABLE = IS32LT3132_ECC_A - IS32LT3132_DEFCONF1,

    BUSY_PAUSE_US = 5000,
    MOST_PAUSES = 200
};

static lumi_status write_once(lumibus_host *self, unsigned reg, uint8_t value) {
    (void)host_write_byte(self, self->operation_.node, reg, value);
    host_send_once(self);
    return LUMI_PENDING;
}

static lumi_status perform(lumibus_host *self, action step) {
    lumibus_node *node = self->operation_.node;
    switch (step) {
    case FIRST_KEY:
        return host_write_byte(self, node, IS32LT3132_OTP_UNLOCK, CHIP_FIRST_KEY);
    case SECOND_KEY:
        return write_once(self, IS32LT3132_OTP_UNLOCK, CHIP_SECOND_KEY); // A repeat would lock.
    case IDLE:
        return host_write_byte(self, node, IS32LT3132_OTP_CTRL, OTP_NO_OPERATION);
    case LOAD:
        return host_write_byte(self, node, IS32LT3132_OTP_CTRL, OTP_LOAD);
    case STAGE:
        return lumibus_host_send(self, node, LUMIBUS_WRITE, IS32LT3132_DEFCONF1,
                                 IS32LT3132_OTP_SIZE, self->operation_.state.otp.zone);
    case BURN:
        return write_once(self, IS32LT3132_OTP_CTRL, OTP_BURN);
    case LOCK:
        return host_write_byte(self, node, IS32LT3132_OTP_UNLOCK, 0);
    default:
        return host_read(self, node, IS32LT3132_OTP_CTRL, ZONE_AT + READABLE);
    }
}

/// The registers of the zone show the fuses only behind a load.
static lumi_status take_zone(is32lt3132_otp *otp, const uint8_t *found) {
    memcpy(otp->zone, &found[ZONE_AT], sizeof otp->zone);
    otp->bit_errors = (found[ECC_AT] & lumi_field_mask(IS32LT3132_IMD_2ERR_ECC_A)) != 0
                          ? 2
                          : (found[ECC_AT] & lumi_field_mask(IS32LT3132_IMD_1ERR_ECC_A)) != 0;
    return *found == OTP_LOAD ? LUMI_OK : LUMI_ERROR_VERIFY;
}

/// LUMI_PENDING while the chip is busy.
static lumi_status judge(const lumibus_host *self, action step) {
    static const uint8_t blank[READABLE] = {0};
    const uint8_t *found = lumibus_link_data(&self->link);
    const unsigned status = found[STATUS_AT];
    if ((status & OTP_BUSY) != 0) {
        return LUMI_PENDING;
    }
    if (step == TAKE_ZONE) {
        return take_zone(self->operation_.state.otp.found, found);
    }
    if (step == EXPECT_IDLE) {
        return *found == OTP_NO_OPERATION ? LUMI_OK : LUMI_ERROR_VERIFY;
    }
    if (step == EXPECT_FINISHED) {
        return (status & (OTP_FINISHED | OTP_FAILED)) == OTP_FINISHED ? LUMI_OK : LUMI_ERROR_VERIFY;
    }
    if (step == EXPECT_BLANK) {
        return memcmp(&found[ZONE_AT], blank, READABLE) == 0 ? LUMI_OK : LUMI_ERROR_PROTECTED;
    }
    // Only the loaded fuses show whether the caller's ECC byte was right.
    const bool ecc_fails = step == EXPECT_BURNED && found[ECC_AT] != 0;
    return memcmp(&found[ZONE_AT], self->operation_.state.otp.zone, READABLE) == 0 && !ecc_fails
               ? LUMI_OK
               : LUMI_ERROR_VERIFY;
}

static lumi_status run_script(lumibus_host *self, lumi_status last) {
    struct lumibus_host_otp *otp = &self->operation_.state.otp;
    if (otp->sent) {
        const action done = (action)*otp->action;
        // Only the status can tell whether a burn without an ACK was carried out.
        lumi_status status = done == BURN ? LUMI_OK : last;
        status = status == LUMI_OK && done >= TAKE_ZONE ? judge(self, done) : status;
        if (status == LUMI_PENDING && ++otp->pauses < MOST_PAUSES) {
            otp->sent = false;
            return host_pause(self, BUSY_PAUSE_US);
        }
        if (done == LOCK) {
            return otp->failure != LUMI_OK ? otp->failure : status;
        }
        otp->failure = status == LUMI_PENDING ? LUMI_ERROR_TIMEOUT : status;
        otp->pauses = 0;
        do {
            otp->action++;
        } while (status != LUMI_OK && *otp->action != LOCK);
    }
    otp->sent = true;
    return perform(self, (action)*otp->action);
}

lumi_status is32lt3132_host_read_otp(lumibus_host *self, lumibus_node *node, is32lt3132_otp *otp) {
    const lumi_status status = node->chip == &is32lt3132_chip
                                   ? lumibus_host_begin_on(self, run_script, node)
                                   : LUMI_ERROR_UNSUPPORTED;
    if (status == LUMI_OK) {
        self->operation_.state.otp.action = read_script;
        self->operation_.state.otp.found = otp;
    }
    return status;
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
    const bool forbidden = zone_field(zone, IS32LT3132_DEFSSCEN) != 0 &&
                           !is32lt3132_may_spread(zone_field(zone, IS32LT3132_DEFPFMS),
                                                  zone_field(zone, IS32LT3132_DEFPFS));
    return zone[IS32LT3132_OTP_SIZE - 1] == OTP_PROTECT && !forbidden ? LUMI_OK
                                                                      : LUMI_ERROR_ARGUMENT;
}

lumi_status is32lt3132_host_burn_otp(lumibus_host *self, lumibus_node *node,
                                     const uint8_t zone[IS32LT3132_OTP_SIZE], uint32_t consent) {
    lumi_status status = validate(node, zone, consent);
    if (status == LUMI_OK) {
        status = lumibus_host_begin_on(self, run_script, node);
    }
    if (status == LUMI_OK) {
        self->operation_.state.otp.action = burn_script;
        self->operation_.state.otp.zone = zone;
    }
    return status;
}
