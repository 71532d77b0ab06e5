/// `lumiwire convert --to hex` and `lumiwire decode` beside sigrok-cli, on session files that
/// sigrok-cli itself wrote. All times are processor time, user and system, with the output in a
/// file.
///
/// `sigrok FOLDER` keeps the files there. sigrok-cli, which takes most of the time, is run only if
/// its output is not there yet.
#include <lumibus/frame.h>
#include <test/support/random.h>
#include <test/support/require.h>
#include <test/support/wave.h>

#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <zip.h>

#define BUS_BYTES 500000
#define RUNS 5

typedef struct traffic {
    wave wave;
    test_random random;
    double bit_ns;
    FILE *bytes; ///< What is on the bus, as sigrok-cli gives it: a break is 0, an address 7 bits.
} traffic;

static void send_frame(traffic *self, lumibus_frame frame) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    size_t size = 0;
    REQUIRE(lumibus_encode(&frame, bytes, sizeof bytes, &size) == LUMI_OK);
    wave_uart(&self->wave, LUMISNIFF_PIN_RX, self->bit_ns, bytes, size);
    fwrite(bytes, 1, size, self->bytes);
    self->wave.now += 2000 + random_below(&self->random, 20000);
}

/// A reset, and then ten pictures for eight chips, each write acknowledged.
static void lumibus_round(traffic *self) {
    wave_reset(&self->wave, 200000, 10000, self->bit_ns);
    fwrite("\x00\x55", 1, 2, self->bytes);
    for (int picture = 0; picture < 10; picture++) {
        for (uint8_t device = 0; device < 8; device++) {
            uint8_t data[16];
            random_fill(&self->random, data, sizeof data);
            send_frame(self, (lumibus_frame){.type = LUMIBUS_WRITE,
                                             .device = device,
                                             .reg = 0x26,
                                             .length = 16,
                                             .data = data});
            send_frame(self, (lumibus_frame){.type = LUMIBUS_ACK});
        }
        send_frame(self, (lumibus_frame){.type = LUMIBUS_UPDATE,
                                         .broadcast = true,
                                         .device = LUMIBUS_BROADCAST_DEVICE});
    }
}

/// The PWM of two IS32FL3268, with the short pause that a controller makes between bytes.
static void send_pwm(traffic *self) {
    for (int i = 0; i < 2 * 49; i++) {
        const uint8_t byte = i % 49 == 0 ? 0x60 : random_byte(&self->random);
        wave_shift(&self->wave, self->bit_ns, byte, 0, 8);
        fputc(byte, self->bytes);
        self->wave.now += self->bit_ns;
    }
}

static void vsb_round(traffic *self) {
    send_pwm(self);
    wave_hold(&self->wave, LUMISNIFF_PIN_LAT, true, 1000);
    wave_hold(&self->wave, LUMISNIFF_PIN_LAT, false, 5000 + random_below(&self->random, 20000));
}

static void spi_round(traffic *self) {
    wave_hold(&self->wave, LUMISNIFF_PIN_LAT, false, 1000);
    send_pwm(self);
    wave_hold(&self->wave, LUMISNIFF_PIN_LAT, true, 5000 + random_below(&self->random, 20000));
}

static void send_i2c(traffic *self, uint8_t reg, const uint8_t *data, size_t size) {
    wave_i2c_start(&self->wave, self->bit_ns);
    wave_i2c_byte(&self->wave, self->bit_ns, 0x50 << 1, true);
    wave_i2c_byte(&self->wave, self->bit_ns, reg, true);
    for (size_t i = 0; i < size; i++) {
        wave_i2c_byte(&self->wave, self->bit_ns, data[i], true);
    }
    wave_i2c_stop(&self->wave, self->bit_ns);
    fwrite((uint8_t[]){0x50, reg}, 1, 2, self->bytes);
    fwrite(data, 1, size, self->bytes);
    self->wave.now += random_below(&self->random, 20000);
}

/// An IS32FL3738's PWM page, 16 registers a transfer.
static void i2c_round(traffic *self) {
    send_i2c(self, 0xFE, (uint8_t[]){0xC5}, 1);
    send_i2c(self, 0xFD, (uint8_t[]){0x01}, 1);
    for (uint8_t reg = 0; reg < 0xC0; reg += 16) {
        uint8_t data[16];
        random_fill(&self->random, data, sizeof data);
        send_i2c(self, reg, data, sizeof data);
    }
}

typedef struct scene {
    const char *bus;
    const char *chip;
    double bit_rate;
    unsigned sample_rate;
    unsigned idle;
    void (*round)(traffic *self);
    const char *channels;
    const char *decoder;
} scene;

#define CHAIN "4=clk,5=di,7=lat", "spi:clk=clk:mosi=di:cs=lat -B spi=mosi"

static const scene scenes[] = {
    {"lumibus", "is32lt3138", 1e6, 12000000, 0x01, lumibus_round, "0=rx",
     "uart:rx=rx:baudrate=1000000 -B uart=rx"},
    {"vsb", "is32fl3268", 2e6, 24000000, 0x00, vsb_round, CHAIN},
    {"spi", "is32fl3268", 4e6, 24000000, 0x80, spi_round, CHAIN},
    {"i2c", "is32fl3738", 4e5, 4000000, 0x0C, i2c_round, "2=scl,3=sda",
     "i2c:scl=scl:sda=sda -B i2c"},
};

typedef struct usage {
    double seconds;
    double megabytes;
} usage;

/// The best time and the worst memory of `runs` runs of a command, in which $B is the bus.
static usage run(int runs, const char *command) {
    usage result = {1e9, 0};
    for (int i = 0; i < runs; i++) {
        struct rusage used;
        int status = 0;
        unlink("out"); // Truncating the last output is not part of the work.
        const pid_t child = fork();
        if (child == 0) {
            execlp("sh", "sh", "-c", command, (char *)NULL);
            _exit(127);
        }
        REQUIRE(wait4(child, &status, 0, &used) == child && status == 0);
        const double seconds = (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                               (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e6;
        const double megabytes = (double)used.ru_maxrss * 1024 / 1e6;
        result.seconds = seconds < result.seconds ? seconds : result.seconds;
        result.megabytes = megabytes > result.megabytes ? megabytes : result.megabytes;
    }
    return result;
}

static const char *path_of(const scene *self, const char *ending) {
    static char path[64];
    snprintf(path, sizeof path, "%s%s", self->bus, ending);
    return path;
}

static void write_samples(const scene *self) {
    // The bus and the analyzer have clocks of their own, so the edges drift across the samples.
    traffic made = {wave_start(1e9 / self->sample_rate, self->idle),
                    {1},
                    1.0013e9 / self->bit_rate,
                    fopen(path_of(self, ".bytes"), "wb")};
    REQUIRE(made.bytes != NULL);
    made.wave.now = 100000;
    while (ftell(made.bytes) < BUS_BYTES) {
        self->round(&made);
    }
    size_t count = 0;
    uint8_t *samples = wave_samples(&made.wave, &count);
    FILE *raw = fopen("raw", "wb");
    REQUIRE(raw != NULL && fwrite(samples, 1, count, raw) == count);
    REQUIRE(fclose(raw) == 0 && fclose(made.bytes) == 0);
    free(samples);
    wave_free(&made.wave);
}

/// The same chunks ten times over.
static void write_tenfold(const scene *self) {
    zip_t *from = zip_open(path_of(self, ".sr"), ZIP_RDONLY, NULL);
    zip_t *to = zip_open(path_of(self, "-10.sr"), ZIP_CREATE | ZIP_TRUNCATE, NULL);
    REQUIRE(from != NULL && to != NULL);
    const zip_uint64_t chunks = (zip_uint64_t)zip_get_num_entries(from, 0) - 2;
    for (zip_uint64_t i = 0; i < 2 + 10 * chunks; i++) {
        const zip_uint64_t member = i < 2 ? i : 2 + (i - 2) % chunks;
        char name[32];
        snprintf(name, sizeof name, "logic-1-%u", (unsigned)i - 1);
        REQUIRE(zip_file_add(to, i < 2 ? zip_get_name(from, i, 0) : name,
                             zip_source_zip(to, from, member, 0, 0, -1), 0) >= 0);
    }
    REQUIRE(zip_close(to) == 0);
    zip_discard(from);
}

/// In a process of its own, as the memory that it takes would count towards every later child's.
static void make_files(const scene *self) {
    const pid_t child = fork();
    if (child == 0) {
        char command[256];
        write_samples(self);
        snprintf(command, sizeof command,
                 "sigrok-cli -I binary:numchannels=8:samplerate=%u -i raw -C %s -o $B.sr && rm raw",
                 self->sample_rate, self->channels);
        run(1, command);
        write_tenfold(self);
        _exit(0);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static double unpacking_seconds(const char *path) {
    const clock_t start = clock();
    static uint8_t bytes[262144];
    zip_t *zip = zip_open(path, ZIP_RDONLY, NULL);
    for (zip_int64_t i = 0; i < zip_get_num_entries(zip, 0); i++) {
        zip_file_t *member = zip_fopen_index(zip, (zip_uint64_t)i, 0);
        while (zip_fread(member, bytes, sizeof bytes) > 0) {
        }
        zip_fclose(member);
    }
    zip_discard(zip);
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

/// Holds the hex text in `out` to `times` copies of the bytes that were sent. Returns their number.
static long check_hex(const scene *self, int times) {
    FILE *hex = fopen("out", "r");
    FILE *sent = fopen(path_of(self, ".bytes"), "rb");
    REQUIRE(hex != NULL && sent != NULL);
    char word[32];
    long count = 0;
    for (int copy = 0; copy < times; copy++) {
        rewind(sent);
        for (int byte; (byte = fgetc(sent)) != EOF; count++) {
            do {
                REQUIRE(fscanf(hex, "%31s", word) == 1);
            } while (word[0] == '[' || word[0] == '.');
            const char *digits = strchr(word, '@') != NULL ? strchr(word, '@') + 1 : word;
            REQUIRE(byte == (strcmp(word, "BREAK") == 0 ? 0 : strtol(digits, NULL, 16)));
        }
    }
    REQUIRE(fscanf(hex, "%31s", word) == EOF);
    fclose(hex);
    fclose(sent);
    return count;
}

static double sigrok_seconds(const scene *self) {
    double seconds = 0;
    FILE *note = fopen(path_of(self, ".seconds"), "rb");
    if (note != NULL) {
        REQUIRE(fread(&seconds, sizeof seconds, 1, note) == 1);
    } else {
        char command[256];
        make_files(self);
        snprintf(command, sizeof command, "sigrok-cli -i $B.sr -P %s > out", self->decoder);
        seconds = run(1, command).seconds;
        REQUIRE(system("cmp out $B.bytes") == 0);
        note = fopen(path_of(self, ".seconds"), "wb");
        REQUIRE(note != NULL && fwrite(&seconds, sizeof seconds, 1, note) == 1);
    }
    fclose(note);
    return seconds;
}

static void measure(const scene *self) {
    REQUIRE(setenv("B", self->bus, 1) == 0 && setenv("CHIP", self->chip, 1) == 0);
    const double sigrok = sigrok_seconds(self);
    const usage convert = run(RUNS, "exec lumiwire convert --bus $B --to hex $B.sr > out");
    const double bytes = (double)check_hex(self, 1);
    const usage convert_10 = run(2, "exec lumiwire convert --bus $B --to hex $B-10.sr > out");
    check_hex(self, 10);
    const usage decode = run(RUNS, "exec lumiwire decode --bus $B --chip $CHIP $B.sr > out");
    const usage decode_10 = run(2, "exec lumiwire decode --bus $B --chip $CHIP $B-10.sr > out");
    double limit = 1e9;
    for (int i = 0; i < RUNS; i++) {
        const double seconds = unpacking_seconds(path_of(self, ".sr"));
        limit = seconds < limit ? seconds : limit;
    }

    printf("%s: %.0f bytes at %g Mbit/s, sampled at %g MHz\n", self->bus, bytes,
           self->bit_rate / 1e6, self->sample_rate / 1e6);
    const struct {
        const char *name;
        usage once, tenfold;
    } rows[] = {{"sigrok-cli", {sigrok, 0}, {0, 0}},
                {"convert", convert, convert_10},
                {"decode", decode, decode_10},
                {"inflate alone", {limit, 0}, {0, 0}}};
    for (size_t i = 0; i < LUMI_COUNT(rows); i++) {
        const usage once = rows[i].once;
        printf("  %-14s %8.3f %10.0f %7.0fx", rows[i].name, once.seconds, bytes / once.seconds,
               sigrok / once.seconds);
        if (once.megabytes > 0) {
            printf(" %6.1f | %7.1fx %6.1f", once.megabytes, rows[i].tenfold.seconds / once.seconds,
                   rows[i].tenfold.megabytes);
        }
        putchar('\n');
    }
    fflush(stdout);
}

int main(int argc, char **argv) {
    char temporary[] = "/tmp/lumiwire-bench-XXXXXX";
    const char *folder = argc > 1 ? argv[1] : mkdtemp(temporary);
    REQUIRE(folder != NULL && chdir(folder) == 0 && setenv("FOLDER", folder, 1) == 0);
    printf("\nSession files    %8s %10s %8s %6s | %8s %6s\n", "seconds", "bytes/s", "speed", "MB",
           "10x: time", "MB");
    fflush(stdout);
    for (size_t i = 0; i < LUMI_COUNT(scenes); i++) {
        measure(&scenes[i]);
    }
    return argc > 1 || system("rm -r \"$FOLDER\"") == 0 ? 0 : 1;
}
