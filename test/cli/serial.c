/// `emulate`, `send` and `decode` over real pseudo-terminals.
#include <criterion/criterion.h>

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include <test/support/shell.h>
#include <test/support/terminal.h>

#define BOTH "--chip 0x15=is32lt3138 --chip 0x23=is32lt3132"
#define READ "C1 A3 57 68 F2"
#define RESPONSE "01 A3 00 00 8F 7B"

TestSuite(serial, .timeout = 120);

static background emulator;
static char path[64];

static void emulate(const char *options) {
    char line[256];
    snprintf(line, sizeof line, "lumiwire emulate %s", options);
    emulator = background_start(line);
    snprintf(path, sizeof path, "%.63s", background_line(&emulator));
    cr_assert_eq(strncmp(path, "/dev/pts/", 9), 0, "%s", path);
}

/// Returns once the emulator has got past the lines: it answers the mistake behind them.
static void type(const char *lines) {
    fprintf(emulator.in, "%s\nheal\n", lines);
    cr_assert_not_null(strstr(background_line(&emulator), "the second word"));
}

static shell_result send(const char *arguments) {
    return shell("lumiwire send --port %s --timeout 400 %s", path, arguments);
}

static void expect_sent(const char *arguments, const char *out) {
    const shell_result result = send(arguments);
    cr_expect_eq(result.status, 0, "%s: %s", arguments, result.err);
    cr_expect_not_null(strstr(result.out, out), "%s gives:\n%s", arguments, result.out);
}

Test(serial, any_program_can_talk_to_the_emulator) {
    emulate("--chip 0x23=is32lt3138 --json");
    const int fd = open(path, O_RDWR | O_NOCTTY);
    terminal_write(fd, "C0 A3 01 B9 0C 00 55 " READ); // Deaf before the reset.
    cr_expect_str_eq(terminal_read(fd, 6), RESPONSE);
    // 00 55 is data inside a frame, and a reset there after a pause.
    terminal_write(fd, "81 A3 26 00 55 3F AE B8 BF 33 B0 82 55");
    usleep(300000);
    terminal_write(fd, "00 55 " READ);
    cr_expect_str_eq(terminal_read(fd, 6), RESPONSE);
    close(fd);
    fputs("show\nquit\n", emulator.in);
    cr_expect_str_eq(background_line(&emulator), "{\"device\":35,\"led\":\"OUT1\",\"ma\":0}");
    // 100 mA x 63/64 x 127/128 x 0x550/4096.
    cr_expect_str_eq(background_line(&emulator),
                     "{\"device\":35,\"led\":\"OUT2\",\"ma\":32.42898}");
    cr_expect_eq(background_end(&emulator, 0), 0);
}

Test(serial, send_scans_the_emulator) {
    emulate("--chip is32lt3132");
    expect_sent("scan", "device 0x00\ndevice 0x01\n");
    background_end(&emulator, SIGTERM);
    emulate(BOTH);
    const shell_result result = shell("lumiwire send --port %s --json scan", path);
    cr_expect_str_eq(result.out, "{\"device\":21}\n{\"device\":35}\n");
    cr_expect_eq(background_end(&emulator, SIGINT), 0);
}

Test(serial, send_reads_writes_and_sets) {
    emulate(BOTH);
    expect_sent(BOTH " --device 0x15 read SYSCFG", "CMWTAP = 4");
    expect_sent(BOTH " --device 0x15 write SYSCFG 19", "ACKEN = 1");
    expect_sent("--chip 0x15=is32lt3138 set out2=0x2F3",
                "ack       device 0x15\nupdate    device 0x15\n");
    expect_sent("--chip 0x15=is32lt3138 set OUT1=12,5% GCC=32", "GCC = 0x20 (50.0%)");
    expect_sent("--device 0x15 --json read 0x26 3",
                "\"type\":\"response\",\"device\":21,\"broadcast\":false,\"reg\":38,\"len\":3,"
                "\"data\":\"202f30\"");
    cr_expect_not_null(strstr(send("--chip 0x23=is32lt3132 set OUT0=100%").err, "OUT0 stays dark"));
    expect_sent("--broadcast update", "all devices");
    fputs("show\n", emulator.in);
    cr_expect_str_eq(background_line(&emulator), "IS32LT3138, device 0x15");
    // 100 mA x 32/64 x 127/128 x 1/8.
    cr_expect_str_eq(background_line(&emulator), "  OUT1        6.201 mA");
    background_end(&emulator, SIGTERM);
}

Test(serial, send_shows_and_clears_injected_faults) {
    emulate(BOTH);
    expect_sent("--chip 0x15=is32lt3138 faults", "No faults.\n");
    expect_sent("--chip 0x15=is32lt3138 set OUT3=50% OUT18=50%", "update");
    type("open 0x15 out3\r\n\n  SHORT 21 OUT18");
    expect_sent("--chip 0x15=is32lt3138 faults", "flags: open short\nopen: OUT3\nshorted: OUT18\n");
    type("heal 0x15\ntemperature 0x15 170");
    expect_sent("--chip 0x15=is32lt3138 --json clear",
                "{\"device\":21,\"flags\":[\"thermal-shutdown\"],\"open\":[],\"shorted\":[],"
                "\"single_shorted\":[],\"crc_errors\":0}\n");
    type("supply 0x23 3,3");
    const shell_result result = send("--device 0x23 read 0");
    cr_expect_eq(result.status, 1);
    cr_expect_not_null(strstr(result.err, "no answer"), "%s", result.err);
    background_end(&emulator, SIGTERM);
}

Test(serial, the_emulator_names_mistakes_and_goes_on) {
    static const char *const mistakes[][2] = {{"opn 0x15 OUT1", "did you mean 'open'?"},
                                              {"open 0x16 OUT1", "address of an emulated device"},
                                              {"open 0x15 OUT0", "one of the device's outputs"},
                                              {"supply 0x15 nan", "volts"},
                                              {"temperature 0x15", "degrees"},
                                              {"heal 0x15 now", "only an address"},
                                              {"open 0x15 OUT1 OUT2", "too many"}};
    emulate(BOTH);
    for (size_t i = 0; i < sizeof mistakes / sizeof mistakes[0]; i++) {
        fprintf(emulator.in, "%s\n", mistakes[i][0]);
        cr_expect_not_null(strstr(background_line(&emulator), mistakes[i][1]), "%s",
                           mistakes[i][0]);
    }
    fprintf(emulator.in, "%01000d\n", 0);
    cr_expect_not_null(strstr(background_line(&emulator), "too long"));
    cr_expect_eq(background_end(&emulator, SIGTERM), 0);
}

Test(serial, echo_must_be_declared) {
    emulate(BOTH " --echo");
    expect_sent("--echo --device 0x15 write 0x01 20", "write");
    const shell_result result = send("--device 0x15 write 0x01 20");
    cr_expect_eq(result.status, 1);
    cr_expect_not_null(strstr(result.err, "give --echo"), "%s", result.err);
    background_end(&emulator, SIGTERM);
}

Test(serial, send_puts_the_datasheets_bytes_on_the_port_and_notices_when_it_vanishes) {
    char line[160];
    const int fd = terminal_open(path);
    snprintf(line, sizeof line,
             "lumiwire send --port %s --baud 250k --timeout 60000 --device 0x23 read 0x57 2", path);
    background sender = background_start(line);
    cr_expect_str_eq(terminal_read(fd, 7), "00 55 " READ);
    close(fd);
    cr_expect_not_null(strstr(background_line(&sender), "the port was unplugged or closed"));
    cr_expect_eq(background_end(&sender, 0), 2);
}

Test(serial, decode_shows_each_frame_as_it_comes) {
    for (int vanishes = 0; vanishes < 2; vanishes++) {
        char line[160];
        const int fd = terminal_open(path);
        snprintf(line, sizeof line, "lumiwire decode --bus lumibus --baud 123456 --json %s", path);
        background decoder = background_start(line);
        terminal_write(fd, "80 55 26 FF 63 F0 82");
        const char *record = background_line(&decoder);
        cr_expect(strstr(record, "\"t\":") != NULL && strstr(record, "\"data\":\"ff\"") != NULL,
                  "%s", record);
        vanishes ? close(fd) : kill(decoder.pid, SIGINT);
        cr_expect_not_null(strstr(background_line(&decoder), "cut-short"));
        cr_expect_eq(strstr(background_line(&decoder), "unplugged") != NULL, vanishes);
        cr_expect_eq(background_end(&decoder, 0), vanishes ? 2 : 1);
    }
}

Test(serial, bad_usage_is_refused_before_anything_is_sent) {
    static const char *const refusals[][2] = {
        {"send scan", "--port"},
        {"send --port /dev/null scan", "not a serial port"},
        {"send --port $SCRATCH/none scan", "cannot open"},
        {"send --port x --baud 9600 scan", "100k to 1M"},
        {"send --port x scna", "'scan'"},
        {"send --port x --chip is32fl3738 scan", "LumiBus only"},
        {"send --port x --device 1 faults", "--chip NAME"},
        {"send --port x --broadcast --chip is32lt3138 set GCC=1", "broadcast"},
        {"send --port x --chip 1=is32lt3138 set OUT0=1", "OUT1 to OUT18"},
        {"send --port x --chip 1=is32lt3138 set OUT1=101%", "0% to 100%"},
        {"send --port x --chip 1=is32lt3132 set DEF_GCC=1", "one-time memory"},
        {"send --port x --device 1 write 0xFC A5", "one-time memory"},
        {"emulate", "--chip ADDRESS=NAME"},
        {"emulate --chip 64=is32lt3138", "0 to 63"},
    };
    for (size_t i = 0; i < sizeof refusals / sizeof refusals[0]; i++) {
        const shell_result result = shell("lumiwire %s", refusals[i][0]);
        cr_expect_eq(result.status, 2, "%s", refusals[i][0]);
        cr_expect_not_null(strstr(result.err, refusals[i][1]), "%s says: %s", refusals[i][0],
                           result.err);
    }
}
