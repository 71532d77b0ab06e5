// Bytes on the wire a frame: the host's flush beside rewriting the whole PWM page.
#include <stdio.h>

#include <test/support/i2cmap_rig.h>
#include <test/support/random.h>
#include <test/support/require.h>

enum {
    FRAMES = 200,
    MAX_TRANSFER = 32
};

static i2cmap_rig rig;

/// The catalog's first chips, which fill the same page in different ways.
#define LAYOUTS 4U

static const struct scene {
    const char *name;
    unsigned percent; ///< Of the LEDs change in a frame; 0 for exactly one.
} scenes[] = {
    {"one LED", 0}, {"10% of the LEDs", 10}, {"half of the LEDs", 50}, {"every LED", 100}};

static void draw(const struct scene *scene, test_random *random, unsigned frame) {
    const unsigned count = i2cmap_chip_led_count(rig.chip);
    const unsigned only = random_below(random, count);
    for (unsigned led = 0; led < count; led++) {
        if (scene->percent == 0 ? led == only : random_below(random, 100) < scene->percent) {
            REQUIRE(i2cmap_host_set_pwm(&rig.host, led, (uint8_t)(2 + frame)) == LUMI_OK);
        }
    }
    REQUIRE(rig_finish(&rig, i2cmap_host_flush(&rig.host)) == LUMI_OK);
}

static double flush_bytes(const i2cmap_model *model, const struct scene *scene) {
    test_random random = {1};
    rig_init(&rig, model, MAX_TRANSFER);
    // Neither side pays for switching the LEDs on or for selecting the page.
    draw(&scenes[3], &random, FRAMES);
    draw(&scenes[3], &random, FRAMES + 1);
    rig_clear(&rig);
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        draw(scene, &random, frame);
    }
    REQUIRE(rig_in_step(&rig));
    return (double)rig.sim.wire_bytes / FRAMES;
}

int main(void) {
    const unsigned writes = (I2CMAP_CELL_COUNT + MAX_TRANSFER - 2) / (MAX_TRANSFER - 1);
    printf("\nI2C host: wire bytes a frame, in writes of at most %d bytes\n", MAX_TRANSFER);
    printf("%-18s %10s %10s %10s %10s %10s\n", "what changes", "whole page", "IS32FL3738",
           "IS31FL3733", "IS31FL3736", "IS31FL3737");
    for (size_t i = 0; i < LUMI_COUNT(scenes); i++) {
        printf("%-18s %10u", scenes[i].name, I2CMAP_CELL_COUNT + 2 * writes);
        for (size_t chip = 0; chip < LAYOUTS; chip++) {
            printf(" %10.1f", flush_bytes(rig_model(chip), &scenes[i]));
        }
        putchar('\n');
    }
    return 0;
}
