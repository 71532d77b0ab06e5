/// Each bus's host role, drawn as a VCD, must give sigrok-cli the bytes that the host handed out.
#include <capture/writer.h>
#include <i2cmap/is31fl3733.h>
#include <i2cmap/matrix_host.h>
#include <lumibus/host.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/support/shell.h>
#include <vsb/host.h>
#include <vsb/is32fl3268.h>

#include <criterion/criterion.h>

static FILE *waveform;
static capture_writer *writer;
static char chars[16384];
static lumi_text wanted; ///< In sigrok's words.

static void begin(lumisniff_bus bus) {
    if (shell("command -v sigrok-cli").status != 0) {
        cr_skip_test("sigrok-cli is not installed");
    }
    char path[64];
    snprintf(path, sizeof path, "%s/host.vcd", shell_scratch());
    waveform = fopen(path, "w");
    writer = capture_vcd_writer(waveform, &(capture_options){.bus = bus});
    lumi_text_init(&wanted, chars, sizeof chars);
}

static void draw(lumisniff_symbol symbol, const char *words) {
    symbol.time = symbol.end = LUMISNIFF_NO_TIME;
    cr_assert_null(capture_write(writer, &symbol));
    lumi_text_add(&wanted, words);
}

static void draw_bytes(const uint8_t *bytes, size_t size) {
    draw((lumisniff_symbol){.kind = LUMISNIFF_BYTES, .bytes = bytes, .size = size}, "");
    lumi_text_add_bytes(&wanted, bytes, size, ' ');
    lumi_text_add_char(&wanted, ' ');
}

static void expect_of_sigrok(const char *decoder) {
    draw((lumisniff_symbol){.kind = LUMISNIFF_END}, "");
    capture_writer_close(writer);
    cr_assert(fclose(waveform) == 0 && wanted.length > 500 && !wanted.truncated);
    const shell_result result =
        shell("sigrok-cli -i $SCRATCH/host.vcd -I vcd -P %s | cut -d' ' -f2- | tr 'A-Z\\n' 'a-z '",
              decoder);
    cr_expect_str_eq(result.out, chars, "%s\ngives\n%s\nwanted\n%s", result.err, result.out, chars);
}

Test(hosts, lumibus) {
    begin(LUMISNIFF_LUMIBUS);
    lumibus_node nodes[2];
    lumibus_host host;
    cr_assert(lumibus_node_init(&nodes[0], &is32lt3138_chip, 0x15) == LUMI_OK &&
              lumibus_node_init(&nodes[1], &is32lt3132_chip, 0x2A) == LUMI_OK &&
              lumibus_host_init(&host, &(lumibus_host_config){0}, nodes, 2) == LUMI_OK);
    for (unsigned led = 0; led < 24; led++) {
        cr_assert_eq(lumibus_node_set_pwm(&nodes[led % 2], led / 2, (uint16_t)(led * 171)),
                     LUMI_OK);
    }
    lumi_status status = lumibus_host_flush(&host);
    lumi_us now = 0;
    lumibus_transfer transfer;
    cr_assert_eq(status, LUMI_OK);
    while ((status = lumibus_host_poll(&host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.size == 0) {
            now = transfer.wake;
            continue;
        }
        if (transfer.send_break) {
            draw((lumisniff_symbol){.kind = LUMISNIFF_BREAK}, "00 break condition ");
        }
        draw_bytes(transfer.bytes, transfer.size);
        lumibus_host_complete(&host, now, LUMI_OK);
    }
    cr_assert_eq(status, LUMI_OK);
    expect_of_sigrok("uart:rx=rx:baudrate=1000000 -A uart=rx-data:rx-break");
}

static void run_chain(lumisniff_bus bus) {
    begin(bus);
    static uint8_t shadow[VSB_HOST_SHADOW(3, IS32FL3268_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(3)];
    const vsb_host_config config = {.shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer,
                                    .length = 3,
                                    .wiring.spi = bus == LUMISNIFF_SPI};
    vsb_host host;
    cr_assert_eq(vsb_host_init(&host, &is32fl3268_chip, &config), LUMI_OK);
    for (unsigned led = 0; led < 24; led++) {
        cr_assert_eq(vsb_host_set_pwm(&host, 1 + led % 3, led, (uint16_t)(led * 2731)), LUMI_OK);
    }
    lumi_status status = vsb_host_start(&host);
    lumi_us now = 0;
    vsb_transfer transfer;
    cr_assert_eq(status, LUMI_OK);
    while ((status = vsb_host_poll(&host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.size == 0) {
            now = transfer.wake;
            continue;
        }
        draw_bytes(transfer.out, transfer.size);
        draw((lumisniff_symbol){.kind = LUMISNIFF_LATCH}, "latch ");
        vsb_host_complete(&host, LUMI_OK);
    }
    cr_assert_eq(status, LUMI_OK);
    expect_of_sigrok("spi:clk=clk:mosi=di:cs=lat -A spi=mosi-transfer | sed 's/$/ latch/'");
}

Test(hosts, vsb) {
    run_chain(LUMISNIFF_VSB);
}

Test(hosts, spi) {
    run_chain(LUMISNIFF_SPI);
}

static void run_i2c(i2cmap_host *host, lumi_status status) {
    static lumi_us now;
    i2cmap_transfer transfer;
    cr_assert_eq(status, LUMI_OK);
    while ((status = i2cmap_host_poll(host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.write_size == 0) {
            now = transfer.wake;
            continue;
        }
        const uint8_t address = (uint8_t)(transfer.device << 1);
        draw((lumisniff_symbol){.kind = LUMISNIFF_ADDRESS, .value = address}, "address write: 53 ");
        draw_bytes(transfer.write, transfer.write_size);
        if (transfer.read_size != 0) {
            memset(transfer.read, 0x5A, transfer.read_size);
            draw((lumisniff_symbol){.kind = LUMISNIFF_ADDRESS, .value = address | 1},
                 "address read: 53 ");
            draw_bytes(transfer.read, transfer.read_size);
        }
        draw((lumisniff_symbol){.kind = LUMISNIFF_STOP}, "stop ");
        i2cmap_host_complete(host, LUMI_OK);
    }
    cr_assert_eq(status, LUMI_OK);
}

Test(hosts, i2c) {
    begin(LUMISNIFF_I2C);
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    const i2cmap_host_config config = {
        .memory = memory, .memory_size = sizeof memory, .device = 0x53, .max_transfer = 32};
    i2cmap_host host;
    cr_assert_eq(i2cmap_host_init(&host, &is31fl3733_chip, &config), LUMI_OK);
    run_i2c(&host, i2cmap_host_reset(&host));
    for (unsigned led = 0; led < 192; led++) {
        cr_assert_eq(i2cmap_host_set_pwm(&host, led, (uint8_t)(led * 7)), LUMI_OK);
    }
    run_i2c(&host, i2cmap_host_flush(&host));
    expect_of_sigrok("i2c:scl=scl:sda=sda -A i2c=address-read:address-write:data-read:data-write:"
                     "stop | sed '/: Read/d; /: Write/d; s/Data [a-z]*: //'");
}
